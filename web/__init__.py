"""The workbench: pages in a browser that call the same functions as the commands."""
