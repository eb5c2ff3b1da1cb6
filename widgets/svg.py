"""Qt's SVG, rewritten so that other programs draw it as Qt does."""

import re
from xml.etree import ElementTree

_NAMESPACES = {"": "http://www.w3.org/2000/svg", "xlink": "http://www.w3.org/1999/xlink"}
_NUMBER = r"-?[\d.]+(?:e[-+]?\d+)?"
_CONTROLS = re.compile(rb"[\x00-\x08\x0b\x0c\x0e-\x1f]")  # a name may hold one, and XML may not


def portable(svg: bytes, millimetres: tuple[float, float]) -> bytes:
    """With this width and height on paper."""
    for prefix, name in _NAMESPACES.items():
        ElementTree.register_namespace(prefix, name)
    root = ElementTree.fromstring(_CONTROLS.sub(b" ", svg))
    for side, length in zip(("width", "height"), millimetres, strict=True):
        root.set(side, f"{length:.4g}mm")
    for element in root.iter():
        if family := element.get("font-family"):
            element.set("font-family", f"'{family}', sans-serif")
        if any(child.get("vector-effect") == "non-scaling-stroke" for child in element):
            _flatten(element)
    return ElementTree.tostring(root, "utf-8", xml_declaration=True)


def _flatten(group: ElementTree.Element) -> None:
    """Put a plot's lines in pixels. Many programs would otherwise stretch their width along with the data."""
    transform = group.attrib.pop("transform", "matrix(1,0,0,1,0,0)")
    a, b, c, d, e, f = map(float, re.findall(_NUMBER, transform))  # as SVG names them

    def moved(point: re.Match[str]) -> str:
        x, y = float(point[1]), float(point[2])
        return f"{a * x + c * y + e:.2f},{b * x + d * y + f:.2f}"

    for shape in group:
        shape.attrib.pop("vector-effect", None)
        if shape.tag.endswith("rect"):
            x, y, width, height = (float(shape.attrib.pop(name)) for name in ("x", "y", "width", "height"))
            shape.tag = shape.tag.removesuffix("rect") + "polygon"
            shape.set("points", f"{x},{y} {x + width},{y} {x + width},{y + height} {x},{y + height}")
        if outline := next((name for name in ("d", "points") if name in shape.attrib), None):
            shape.set(outline, re.sub(f"({_NUMBER}),({_NUMBER})", moved, shape.attrib[outline]))
        else:
            shape.set("transform", transform)
