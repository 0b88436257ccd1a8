"""A straight line through a stream of readings."""

from math import sqrt

UNKNOWN = float("inf")


class LineFit:
    """Weighted least squares in constant memory.

    Running means, measured from the first point, and not raw sums: binary32 would lose the
    slope in the sums. Until there are two different x, the line is level.
    """

    def __init__(self) -> None:
        self.count = 0
        self.weight = 0.0  # of all the points
        self.squares = 0.0  # weighted sum of the squared residuals
        self._x0 = self._y0 = 0.0
        self._x = self._y = 0.0
        self._xx = self._xy = 0.0

    def add(self, x: float, y: float, weight: float = 1.0) -> None:
        if not self.count:
            self._x0, self._y0 = x, y
        dx = x - self._x0 - self._x
        dy = y - self._y0 - self._y
        share = weight / (self.weight + weight)
        pull = self.weight * share
        xx = self._xx + pull * dx * dx
        # Each point adds its miss of the line so far. Syy - Sxy^2/Sxx would cancel to nothing.
        if self._xx:
            miss = dy - self._xy / self._xx * dx
            self.squares += pull * miss * miss * (self._xx / xx)
        elif not xx:
            self.squares += pull * dy * dy
        self._xx = xx
        self._xy += pull * dx * dy
        self._x += share * dx
        self._y += share * dy
        self.weight += weight
        self.count += 1

    @property
    def mean_x(self) -> float:
        return self._x0 + self._x

    @property
    def mean_y(self) -> float:
        return self._y0 + self._y

    @property
    def slope(self) -> float:
        return self._xy / self._xx if self._xx else 0.0

    def at(self, x: float) -> float:
        return self._y0 + (self._y + self.slope * (x - self._x0 - self._x))

    def leverage(self, x: float) -> float:
        """The variance of `at(x)`, if a point of weight 1 has a variance of 1."""
        if not self._xx:
            return UNKNOWN
        dx = x - self._x0 - self._x
        return 1 / self.weight + dx * dx / self._xx

    @property
    def residual_sd(self) -> float:
        """The scatter of a point of weight 1. Like the errors, infinite below three points."""
        return sqrt(self.squares / (self.count - 2)) if self.count > 2 else UNKNOWN

    @property
    def slope_error(self) -> float:
        """The standard error of the slope, for independent readings."""
        return self.residual_sd / sqrt(self._xx) if self._xx else UNKNOWN

    def error_at(self, x: float) -> float:
        """The standard error of `at(x)`, for independent readings."""
        return self.residual_sd * sqrt(self.leverage(x)) if self._xx else UNKNOWN
