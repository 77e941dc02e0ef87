"""Approximate inverses of the bodies' stiffness plus an addition whose values change and whose pattern does not."""

from abc import ABC, abstractmethod
from typing import Any

import numpy as np

from jointfem.arrays import Floats
from jointfem.solver.backend import Mat, PETSc, block_matrix, upper_blocks
from jointfem.solver.numbering import frontal_space
from jointfem.solver.partition import Partition
from jointfem.solver.structure import Structure

# Above this many unknowns, the first-order level goes to algebraic multigrid in place of a factor. Thin walls are
# cheap to factor and hard for algebraic multigrid.
_LARGEST_SOLID_FACTOR, _LARGEST_THIN_FACTOR = 25_000, 200_000
# Nodes to each corner: 6 in a wall of one layer of cells, 7 with three layers, and 8 deep in a solid.
_SOLID_FROM = 7
# The matrix is positive definite, so MUMPS need not pivot or scale.
_MUMPS = {"pc_type": "cholesky", "pc_factor_mat_solver_type": "mumps", "mat_mumps_cntl_1": 0, "mat_mumps_icntl_8": 0}
_SWEEP = {"ksp_type": "richardson", "ksp_richardson_scale": 0.8, "ksp_max_it": 1, "sub_pc_type": "icc"}
# One cycle of GAMG would double the iterations of the fine level, where each costs many times as much.
_GAMG = {
    "ksp_type": "fgmres",
    "ksp_rtol": 0.01,
    "ksp_max_it": 4,
    "ksp_converged_maxits": True,
    "pc_type": "gamg",
    "pc_gamg_reuse_interpolation": True,
    "pc_gamg_threshold": 0,
    "pc_gamg_coarse_eq_limit": 1000,
    "pc_mg_type": "kaskade",
    "mg_levels_sub_pc_factor_levels": 1,
}


class Preconditioner(ABC):
    """An update costs `update_cost` applications; even straight after one, a digit takes `fresh_rate` or more."""

    update_cost: float
    fresh_rate: float

    def __init__(self, stiffness: Mat, prefix: str) -> None:
        self._sum = _Sum(stiffness)
        self._pc = PETSc.PC().create(stiffness.comm)
        self._pc.setOptionsPrefix(prefix)
        self._result, self._source = stiffness.createVecs()

    @abstractmethod
    def update(self, addition: Mat, supports: Mat) -> None:
        """`supports` is the part of the addition that does not come from links."""

    def apply(self, forces: Floats) -> Floats:
        self._source.array[:] = forces.ravel()
        self._pc.apply(self._source, self._result)
        result: Floats = self._result.array.reshape(-1, 3).copy()
        return result

    def _configure(self, defaults: dict[str, Any]) -> None:
        """The user's own options win."""
        database = PETSc.Options(self._pc.getOptionsPrefix())
        for name, value in defaults.items():
            if name not in database:
                database[name] = value
        self._pc.setFromOptions()


class Factor(Preconditioner):
    """A Cholesky factor by MUMPS, analysed once."""

    update_cost, fresh_rate = 20.0, 0.5

    def __init__(self, stiffness: Mat, prefix: str) -> None:
        super().__init__(stiffness, prefix)
        self._configure(_MUMPS)

    def update(self, addition: Mat, supports: Mat) -> None:
        self._pc.setOperators(self._sum.with_addition(addition))
        self._pc.setUp()
        if self._pc.getType() in {"cholesky", "lu"} and self._pc.getFactorSolverType() == "mumps":
            # From counts and not from the clock, so that a run repeats exactly. MUMPS states a large count in millions.
            factor = self._pc.getFactorMatrix()
            entries = max(factor.getMumpsInfog(29), -1e6 * factor.getMumpsInfog(29))
            self.update_cost = 6 + factor.getMumpsRinfog(3) / entries / 40


class Multigrid(Preconditioner):
    """A solve on the first-order mesh of the cells' corners, then one sweep of incomplete Cholesky on the whole.

    That smoother copes with flat cells and stiff contacts, where Jacobi's needs five times the iterations.
    """

    update_cost, fresh_rate = 9.0, 3.0

    def __init__(self, structure: Structure, prefix: str) -> None:
        super().__init__(structure.stiffness, prefix)
        partition = structure.partition
        space = frontal_space(partition.domain, ("Lagrange", 1, (3,)))
        self._interpolation = _interpolation(partition, space)
        count = space.dofmap.index_map.size_global
        solid = partition.outline.node_count > _SOLID_FROM * count
        factored = 3 * count <= (_LARGEST_SOLID_FACTOR if solid else _LARGEST_THIN_FACTOR)
        self._coarse = _Sum(structure.elasticity.stiffness(space, "aij"))
        # GAMG makes its aggregates of these, at the first update.
        self._pending_modes = None if factored else _rigid_modes(partition, space)
        # A factor's cost grows faster than that of using it.
        self.update_cost += factored * count / (600 if solid else 1000)
        self._pc.setType("mg")
        self._pc.setMGLevels(2)
        self._pc.setMGInterpolation(1, self._interpolation)
        # Without an overlap, the cut between two ranks costs up to 60 % more iterations.
        smoother = _prefixed("mg_levels_", _SWEEP | {"pc_type": "asm" if partition.comm.size > 1 else "bjacobi"})
        coarse = _MUMPS if factored else _GAMG | smoother
        self._configure({"pc_mg_type": "kaskade"} | _prefixed("mg_coarse_", coarse) | smoother)

    def update(self, addition: Mat, supports: Mat) -> None:
        fine = self._sum.with_addition(addition)
        on_corners = addition.ptap(self._interpolation)
        coarse = self._pc.getMGCoarseSolve()
        if self._pending_modes is not None:
            # Aggregates are made of the bodies alone and then kept: one that spanned a contact could not slide.
            apart = on_corners.duplicate()
            apart.axpy(1.0, supports.ptap(self._interpolation), structure=PETSc.Mat.Structure.SUBSET_NONZERO_PATTERN)
            matrix = self._coarse.with_addition(apart)
            matrix.setNearNullSpace(self._pending_modes)
            coarse.setOperators(matrix)
            coarse.setFromOptions()
            coarse.setUp()
            self._pending_modes = None
        coarse.setOperators(self._coarse.with_addition(on_corners))
        on_corners.destroy()
        self._pc.getMGSmoother(1).setOperators(fine)
        self._pc.setOperators(fine)
        self._pc.setUp()


class _Sum:
    """A matrix plus the latest addition, updated in place so that its analysis stays valid."""

    def __init__(self, matrix: Mat) -> None:
        self._matrix = matrix
        self._addition: Mat | None = None

    def with_addition(self, addition: Mat) -> Mat:
        pattern = PETSc.Mat.Structure
        addition = upper_blocks(addition.copy()) if "sbaij" in self._matrix.getType() else addition.copy()
        if self._addition is None:
            self._matrix = self._matrix.copy()
            self._matrix.axpy(1.0, addition, structure=pattern.DIFFERENT_NONZERO_PATTERN)
        else:
            self._matrix.axpy(-1.0, self._addition, structure=pattern.SUBSET_NONZERO_PATTERN)
            self._matrix.axpy(1.0, addition, structure=pattern.SUBSET_NONZERO_PATTERN)
            self._addition.destroy()
        self._addition = addition
        return self._matrix


def _prefixed(prefix: str, options: dict[str, Any]) -> dict[str, Any]:
    return {prefix + name: value for name, value in options.items()}


def _rigid_modes(partition: Partition, coarse: Any) -> Any:
    corners = coarse.tabulate_dof_coordinates()[: coarse.dofmap.index_map.size_local]
    return PETSc.NullSpace().createRigidBody(
        PETSc.Vec().createWithArray(corners.ravel().copy(), bsize=3, comm=partition.comm)
    )


def _interpolation(partition: Partition, coarse: Any) -> Mat:
    """From the corners of the cells to all their nodes."""
    shape, index_map = partition.shape, coarse.dofmap.index_map
    nodes, first = np.unique(partition.cells, return_index=True)
    cells, places = np.divmod(first[nodes < partition.owned], len(shape.nodes))
    weights = shape.corner_values(shape.nodes)[places]
    rows, corners = np.nonzero(weights)
    columns = index_map.local_to_global(coarse.dofmap.list[cells[rows], corners])
    blocks = weights[rows, corners, None, None] * np.eye(3)
    return block_matrix(partition.comm, (partition.owned, index_map.size_local), rows, columns, blocks)
