"""Tools for those who maintain or publish the workbook; `python start.py --help` lists them."""
