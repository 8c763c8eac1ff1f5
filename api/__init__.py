"""The whole job, from files to a pack, as the commands and the notebook both do it.

Each step takes typed arguments and a `Caller`, which hears its warnings. `notebook` has the public
names, and nothing else here is a promise.
"""
