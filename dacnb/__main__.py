from dacnb.cli import run

run()
