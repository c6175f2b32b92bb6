"""Lists the public names that have no comment, from the folder of Doxygen's XML."""

import sys
from collections.abc import Iterator
from pathlib import Path
from xml.etree.ElementTree import Element, parse

NAMED_KINDS = {"file", "namespace", "struct", "class", "concept"}


def is_documented(entry: Element) -> bool:
    descriptions = [*entry.findall("briefdescription"), *entry.findall("detaileddescription")]
    return any("".join(description.itertext()).strip() for description in descriptions)


def place(entry: Element) -> str:
    location = entry.find("location")
    return "" if location is None else f"{location.get('file')}:{location.get('line', 1)}"


def public_names(compound: Element) -> Iterator[tuple[str, Element]]:
    """Each name after its place, and the entry that should describe it."""
    name = compound.findtext("compoundname", "")
    if (compound.get("kind") not in NAMED_KINDS or compound.get("prot") == "private"
            or "detail" in name.split("::") or name.endswith((".md", ".dox"))
            or name.split("::")[0] in ("std", "Eigen", "boost")):
        return
    yield f"{place(compound)}: {name}", compound
    for member in compound.iter("memberdef"):
        if member.get("prot") != "private" and member.get("kind") != "friend":
            for entry in (member, *member.findall("enumvalue")):
                yield f"{place(member)}: {entry.findtext('name')}", entry


def main() -> None:
    names = [
        name
        for path in sorted(Path(sys.argv[1]).glob("*.xml"))
        for compound in parse(path).iter("compounddef")
        for name in public_names(compound)
    ]
    missing = sorted({f"{name} has no comment" for name, node in names if not is_documented(node)})
    if missing or not names:
        sys.exit("\n".join(missing) or "Doxygen found no public name.")
    print(f"All {len(names)} public names have a comment.")


if __name__ == "__main__":
    main()
