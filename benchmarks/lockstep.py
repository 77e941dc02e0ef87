"""The most that a machine gives any solver on several ranks: products with matrices, and nothing serial or shared.

    mpiexec -n RANKS python -m benchmarks.lockstep CASE PARTS

The ranks share out PARTS copies of the case's stiffness, and meet after each round of products. Prints the seconds.
"""

import sys
import time

from jointfem.jobs.launch import limit_threads

_ROUNDS = 400


def main(path: str, parts: int) -> None:
    limit_threads()
    import jointfem
    from jointfem.solver.backend import MPI
    from jointfem.solver.structure import Structure

    world, case = MPI.COMM_WORLD, jointfem.load(path)
    matrices = [Structure(MPI.COMM_SELF, case.build_mesh(), case.model()).stiffness for _ in range(parts // world.size)]
    source, product = matrices[0].createVecs()
    source.set(1.0)
    world.Barrier()
    start = time.perf_counter()
    for _ in range(_ROUNDS):
        for matrix in matrices:
            matrix.mult(source, product)
        world.Barrier()
    if world.rank == 0:
        sys.stdout.write(f"{time.perf_counter() - start}\n")


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]))
