"""A schemdraw sheet on which parts are placed by their coordinates."""

from pathlib import Path

import schemdraw
import schemdraw.elements as elm

import board

Point = tuple[float, float]
SIGNAL_COLOUR = "#0b57d0"
MAINS_COLOUR = "#c5221f"


class Sheet:
    def __init__(self, title: str, top: float) -> None:
        self.drawing = schemdraw.Drawing(canvas="svg", show=False)
        self.drawing.config(fontsize=12, bgcolor="white", inches_per_unit=0.5, margin=0.5)
        self.text((0, top), title, size=17)

    def save(self, name: str) -> None:
        self.drawing.save(str(Path(__file__).with_name(f"{name}.svg")), transparent=False)

    def colour(self, colour: str) -> None:
        self.drawing.config(color=colour)

    def text(self, at: Point, text: str, align: str = "left", size: int = 12) -> None:
        self.drawing.add(elm.Label().at(at).theta(0).label(text, halign=align, fontsize=size))

    def wire(self, *points: Point) -> None:
        for start, end in zip(points, points[1:]):  # noqa: RUF007
            self.drawing.add(elm.Line().endpoints(start, end))

    def dots(self, *points: Point) -> None:
        for point in points:
            self.drawing.add(elm.Dot().at(point))

    def part(self, element: elm.Element2Term, start: Point, end: Point, label: str) -> None:
        """A part with two ends. Its label goes above it, or to its right."""
        self.drawing.add(element.endpoints(start, end))
        x, y = (start[0] + end[0]) / 2, (start[1] + end[1]) / 2
        if start[1] == end[1]:
            self.text((x, y + 0.7 + 0.17 * label.count("\n")), label, "center")
        else:
            self.text((x + 0.4, y), label)

    def resistor(self, start: Point, end: Point, label: str) -> None:
        self.part(elm.ResistorIEC(), start, end, label)

    def to_ground(self, element: elm.Element2Term, start: Point, label: str) -> None:
        end = (start[0], start[1] - 1.6)
        self.part(element, start, end, label)
        self.dots(start)
        self.ground(end)

    def ground(self, at: Point) -> None:
        self.drawing.add(elm.Ground().at(at).theta(0))

    def supply(self, at: Point, name: str) -> None:
        self.drawing.add(elm.Vdd().at(at).theta(0).label(name))

    def net(self, at: Point, name: str, side: str) -> None:
        """A named connection. A Pico signal gets its GPIO number from the board's definition."""
        signal = hasattr(board, name)
        label = f"GP{getattr(board, name)} {name}" if signal else name
        dot = elm.Dot(open=True).at(at).theta(0)
        self.drawing.add(dot.label(label, side, color=SIGNAL_COLOUR if signal else None))

    def box(self, corner: Point, opposite: Point, label: str) -> None:
        (left, top), (right, bottom) = corner, opposite
        self.wire(corner, (right, top), opposite, (left, bottom), corner)
        self.text(((left + right) / 2, (top + bottom) / 2), label, "center")

    def pin(self, at: Point, name: str, side: str) -> None:
        """The name of a box's pin, just inside its left or right side."""
        self.text((at[0] + (0.15 if side == "left" else -0.15), at[1]), name, side, size=10)

    def low_side(self, gate: Point, name: str) -> Point:
        """An N-channel MOSFET with its source grounded. Returns its drain."""
        fet = self.drawing.add(elm.NFet().theta(0).reverse().anchor("gate").at(gate))
        return self._grounded(fet.drain, fet.source, f"{name}\nAO3400")

    def npn(self, base: Point, name: str) -> Point:
        """An NPN transistor with its emitter grounded. Returns its collector."""
        bjt = self.drawing.add(elm.BjtNpn().theta(0).anchor("base").at(base))
        return self._grounded(bjt.collector, bjt.emitter, f"{name}\nBC547")

    def _grounded(self, top: Point, bottom: Point, label: str) -> Point:
        self.ground(bottom)
        self.text((top[0] + 0.25, (top[1] + bottom[1]) / 2), label)
        return top[0], top[1]

    def output(self, at: Point, name: str, pull_down: str) -> Point:
        """A dangerous output with its pull-down. Returns the free end of its wire."""
        x, y = at
        self.net(at, name, "left")
        self.wire(at, (x + 2.2, y))
        self.to_ground(elm.ResistorIEC(), (x + 0.6, y), f"{pull_down}\n4.7k")
        return x + 2.2, y
