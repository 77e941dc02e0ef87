"""All the links of a model side by side, behind one jump operator."""

import itertools
from collections.abc import Iterator

import numpy as np

from jointfem.arrays import Floats
from jointfem.contact.points import Share
from jointfem.model import Bonded, Displacement, Model, Twist, meshed_share
from jointfem.solver.backend import Mat, block_matrix
from jointfem.solver.contact_link import ContactLink
from jointfem.solver.link import Link
from jointfem.solver.partition import Partition
from jointfem.solver.springs import BoltLink, DriveLink, drive_key, ties


class Links:
    def __init__(self, partition: Partition, model: Model) -> None:
        self._partition = partition
        comm, outline, share = partition.comm, partition.outline, meshed_share(model.symmetry)
        ranks = Share(comm.rank, comm.size)
        self.contacts = [ContactLink(comm, contact, model.symmetry, outline) for contact in model.contacts]
        self.bolts = [
            BoltLink(index, bolt, share * len(bolt.numbers), outline, ranks) for index, bolt in enumerate(model.bolts)
        ]
        motions = (load for step in model.steps for load in step.loads if isinstance(load, Displacement | Twist))
        self.drives = [
            DriveLink(load, share, outline, ranks) for load in {drive_key(load): load for load in motions}.values()
        ]
        self.ties = [ties(link.bolt, link.share, outline, ranks) for link in self.bolts]
        links: list[Link] = [*self.contacts, *self.bolts, *self.drives, *itertools.chain(*self.ties)]
        ends = np.cumsum([0, *(link.rows.count for link in links)]).tolist()
        self.count: int = ends[-1]
        self.spans = {link: slice(*span) for link, span in zip(links, itertools.pairwise(ends), strict=True)}

    def __iter__(self) -> Iterator[tuple[Link, slice]]:
        return iter(self.spans.items())

    def jump_operator(self) -> Mat:
        return self._point_by_node(np.concatenate([np.zeros((0, 3, 3)), *(link.rows.blocks for link in self.spans)]))

    def couplings(self) -> Mat:
        """A matrix (node, node) with an entry for each pair that share a point of a link."""
        touches = self._point_by_node(np.ones((sum(len(link.rows.nodes) for link in self.spans), 1, 1)))
        return touches.transposeMatMult(touches)

    def _point_by_node(self, blocks: Floats) -> Mat:
        partition, none = self._partition, np.zeros(0, dtype=np.int64)
        points = np.concatenate([none, *(link.rows.points + span.start for link, span in self)])
        columns = partition.surface_columns(np.concatenate([none, *(link.rows.nodes for link in self.spans)]))
        return block_matrix(partition.comm, (self.count, partition.owned), points, columns, blocks)

    def respond(self, jump: Floats, fraction: float, expected: Floats | None = None) -> tuple[Floats, Floats]:
        force, tangent = np.empty((self.count, 3)), np.empty((self.count, 3, 3))
        for link, span in self:
            force[span], tangent[span] = link.respond(
                jump[span], fraction, None if expected is None else expected[span]
            )
        return force, tangent

    def friction(self) -> Floats:
        """Coulomb's coefficient at each point; infinite where nothing slips."""
        friction = np.full(self.count, np.inf)
        for link in self.contacts:
            friction[self.spans[link]] = np.inf if isinstance(link.law.law, Bonded) else link.law.friction
        return friction

    def restraint(self) -> Floats:
        """Both of `Link.restraint`'s weights, as (2, point, 3)."""
        return np.concatenate([np.zeros((2, 0, 3)), *(np.array(link.restraint()) for link in self.spans)], axis=1)
