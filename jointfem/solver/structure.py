"""The discrete joint. Its residual is K q + B' force(B q) - f, in the directions that the constraints leave free."""

import numpy as np

from jointfem.arrays import Floats
from jointfem.geometry.mesh import Mesh
from jointfem.model import Model, PointForce, Pressure, Resultant, Step
from jointfem.solver.backend import Comm, multiply, total
from jointfem.solver.constraints import Constraints
from jointfem.solver.elasticity import Elasticity
from jointfem.solver.links import Links
from jointfem.solver.loads import nodal_forces
from jointfem.solver.partition import Partition


class Structure:
    """Vectors are this rank's (node, 3) or (link point, 3). Every method is collective."""

    def __init__(self, comm: Comm, mesh: Mesh | None, model: Model) -> None:
        self.comm, self.model = comm, model
        self.partition = Partition(comm, mesh, model)
        self.outline = self.partition.outline
        self.links = Links(self.partition, model)
        self.constraints = Constraints(self.partition, model)
        self.elasticity = Elasticity(self.partition, model)
        self.stiffness = self.constraints.stiffness(self.elasticity, self.links.couplings())
        self.node_stiffness: Floats = self.stiffness.getDiagonal().array.reshape(-1, 3).mean(axis=1)
        self.jump_operator = self.constraints.collect_rows(self.links.jump_operator())
        # The most that has acted so far: a joint that is unloaded again is judged against it.
        self.greatest_force = 0.0

    def zeros(self) -> Floats:
        return np.zeros((self.partition.owned, 3))

    def elastic_forces(self, unknowns: Floats) -> Floats:
        return multiply(self.stiffness, unknowns)

    def jump(self, unknowns: Floats) -> Floats:
        return multiply(self.jump_operator, unknowns)

    def link_forces(self, forces: Floats) -> Floats:
        return multiply(self.jump_operator, forces, transposed=True)

    def surface_loads(self, step: Step) -> Floats:
        forces = self.zeros()
        for load in step.loads:
            if isinstance(load, Pressure | Resultant | PointForce):
                surface = self.outline.surfaces[load.surface]
                found, local = self.partition.own(surface.nodes)
                forces[local] += nodal_forces(load, surface, self.model.symmetry)[found]
        return self.constraints.collect(forces)

    def loads(self, step: Step) -> Floats:
        return self.surface_loads(step) + self.constraints.collect(self.elasticity.body_loads(step))

    def dot(self, first: Floats, second: Floats) -> float:
        return float(total(self.comm, np.vdot(first, second)))

    def norm(self, values: Floats) -> float:
        return float(np.sqrt(self.dot(values, values)))
