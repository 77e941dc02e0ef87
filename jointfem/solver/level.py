"""The matrix that a preconditioner inverts, on the mesh or on a coarser level."""

from jointfem.solver.backend import Mat, PETSc
from jointfem.solver.symmetric import upper_blocks

_PATTERN = PETSc.Mat.Structure
# Of the diagonal: springs that are well above rounding, and far below any stiffness that matters.
_SOFT = 1e-12


class Level:
    """A matrix of the bodies plus the links' latest B' D B, updated in place so that its analysis stays valid.

    `to_finer` takes this level's unknowns to those of the next finer one, or from the mesh to the links' jumps.
    `has_room` if the links lie within the pattern of the bodies.
    """

    def __init__(self, bodies: Mat, to_finer: Mat, has_room: bool = False) -> None:
        self.matrix, self.to_finer, self._has_room = bodies, to_finer, has_room
        self.links: Mat = None
        self._springs, self._softened = _SOFT * bodies.getDiagonal(), False

    def add(self, other: Mat, factor: float = 1.0) -> None:
        pattern = _PATTERN.SUBSET_NONZERO_PATTERN if self._has_room else _PATTERN.DIFFERENT_NONZERO_PATTERN
        if self._has_room or "sbaij" not in self.matrix.getType():
            self.matrix.axpy(factor, other, pattern)
        else:
            self.matrix.axpy(factor, upper_blocks(other.copy()), pattern)
            self.matrix.setOption(PETSc.Mat.Option.IGNORE_LOWER_TRIANGULAR, True)

    def update(self, finer_links: Mat, softened: bool) -> None:
        """`finer_links` is the same object each time, with new values. If `softened`, soft springs hold every node."""
        if self.links is None:
            self.links = finer_links.ptap(self.to_finer)
            self.add(self.links)
            self._has_room = True
        else:
            change = self.links.copy()
            finer_links.ptap(self.to_finer, result=self.links)
            change.axpy(-1.0, self.links, _PATTERN.SAME_NONZERO_PATTERN)
            self.add(change, -1.0)
            change.destroy()
        if softened != self._softened:
            self.matrix.setDiagonal(self._springs if softened else -self._springs, PETSc.InsertMode.ADD)
            self._softened = softened
