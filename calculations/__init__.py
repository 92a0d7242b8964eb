"""The science, a folder for each subject, and the engine that stores its results.

A subject's `METHODS` gives the name of each of its methods, and the module that defines it as `METHOD`.
"""
