"""The desk: an incident run from a browser. None of this is public.

The page sends `commands` through `app`. `desk` turns each into `events`, which `journal` keeps.
From the state that they add up to, `agenda` says which `jobs` are wanted, `workshop` has them done
in another process, and `views` words the results for the page.
"""
