"""What programs written against version 0.1 rely on."""

import pkgutil

from tests.support import ROOT


def test_every_name_that_its_analyses_use_is_still_there():
    names = (ROOT / "tests/stored/names_0.1.txt").read_text().split()
    assert len(names) > 80
    for name in names:
        assert pkgutil.resolve_name(name) is not None
