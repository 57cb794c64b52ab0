"""Lists what the analyses use of the package: `python -m audit.names`.

A release promises to keep all of it, and tests/project/test_released.py holds later releases
to the list.
"""

import ast
import pkgutil
from collections.abc import Iterator
from types import ModuleType

from spiderrepro.replication.project import analyses


def names_in(source: str) -> Iterator[str]:
    nodes = list(ast.walk(ast.parse(source)))
    owners = {"sr": "spiderrepro", "exhibit": "spiderrepro.replication.exhibit.Exhibit"}
    for node in nodes:
        if isinstance(node, ast.ImportFrom) and node.module.startswith("spiderrepro"):
            for alias in node.names:
                name = f"{node.module}.{alias.name}"
                if isinstance(pkgutil.resolve_name(name), ModuleType):
                    owners[alias.asname or alias.name] = name
                else:
                    yield name
    for node in nodes:
        if isinstance(node, ast.Attribute) and getattr(node.value, "id", None) in owners:
            name = f"{owners[node.value.id]}.{node.attr}"
            # The other attribute of an exhibit belongs to the instance.
            if node.attr != "execution":
                yield name


if __name__ == "__main__":
    used = {name for analysis in analyses().values() for name in names_in(analysis.source)}
    print(*sorted(used), sep="\n")
