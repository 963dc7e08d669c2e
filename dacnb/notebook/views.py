"""One view of the teaching page as a notebook's output. It needs no kernel once it is shown."""

import base64
import html
from dataclasses import dataclass
from typing import Any

from matplotlib.figure import Figure

from dacnb import plots
from dacnb.explorer.assembly import assemble, for_script
from dacnb.lattices import Lattice

# A viewer that runs no scripts drops this one, and the still picture stays.
_OUTPUT = """\
<div><img src="data:image/png;base64,{still}" alt="{title}"><script>
{{
  const frame = document.createElement("iframe");
  Object.assign(frame, {{title: "{title}", width: "100%", height: 520, srcdoc: {page}}});
  frame.style.border = "none";
  document.currentScript.previousElementSibling.replaceWith(frame);
}}
</script></div>"""


@dataclass(frozen=True, repr=False)
class View:
    title: str
    still: bytes
    page: str

    @classmethod
    def of(cls, title: str, still: Figure, lattice: Lattice, **setting: Any) -> "View":
        setting["seed"] %= 2**32
        return cls(title, plots.png(still), assemble(lattice, setting, is_embedded=True))

    def _repr_html_(self) -> str:
        still = base64.b64encode(self.still).decode()
        return _OUTPUT.format(
            still=still, title=html.escape(self.title), page=for_script(self.page)
        )

    def __repr__(self) -> str:
        return f"<{self.title}>"
