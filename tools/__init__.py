"""The book's build: execute the chapters, stage the pages, render them. Start at `build.py`."""
