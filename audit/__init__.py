"""Tools that renew the reference run, and that test `spiderrepro check` itself."""
