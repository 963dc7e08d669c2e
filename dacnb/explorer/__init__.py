"""The teaching page: one HTML file that needs only a browser.

Python supplies the lattices and the stored results. The JavaScript modules have one job each:

field, grid       the random numbers, and a box of a lattice
model, paths      clusters, thresholds and escapes; the path that crosses or blocks
ranks             from samples to an interval
picture, chart    drawing
controls, view-*  the controls, and the three views
main              the tabs, the address, and the loop that draws
"""

from dacnb.explorer.assembly import page
