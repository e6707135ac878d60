"""The paper's rules once, then `ilp-plain` on what is left. It tests that the rules keep the optimum."""

from collections.abc import Collection
from dataclasses import dataclass, replace

from ftfvs.algorithms.paper.dict_graph import Watch
from ftfvs.algorithms.paper.kernel import Kernel, kernel_of
from ftfvs.algorithms.paper.rules import rule_counters, why_unsupported
from ftfvs.control import Control
from ftfvs.instance import Instance, Ints
from ftfvs.result import Result
from ftfvs.solvers import ilp_plain

warm_up = ilp_plain.warm_up


@dataclass(frozen=True, kw_only=True)
class _LiftingControl(Control):
    """Turns what the inner solver says of the kernel into statements about the whole graph."""

    kernel: Kernel
    unit: float  # the weight of one vertex

    def lift_bound(self, bound: float | None) -> float:
        return self.unit * (len(self.kernel.settled) + (bound or 0))

    def report(
        self, solution: Collection[int] | Ints | None = None, lower_bound: float | None = None
    ) -> None:
        super().report(None if solution is None else self.kernel.lift(solution), self.lift_bound(lower_bound))


def solve(instance: Instance, control: Control) -> Result[int]:
    if reason := why_unsupported(instance):
        return Result("unsupported", message=reason)
    if instance.has_self_loop:
        return Result("infeasible")
    counters = rule_counters()
    try:
        kernel = kernel_of(instance, counters, Watch(control))
    except TimeoutError:
        return Result("timeout", counters=counters)
    counters["kernel_vertices"] = kernel.instance.n
    if kernel.instance.n == 0:
        counters["rule_1"] += 1
        weight = instance.weight_of(kernel.settled)
        return Result("optimal", kernel.settled, weight, weight, counters=counters)
    lifting = _LiftingControl(**vars(control), kernel=kernel, unit=instance.weight_of([0]))
    inner = ilp_plain.solve(kernel.instance, lifting)
    result = replace(
        inner, lower_bound=lifting.lift_bound(inner.lower_bound), counters={**counters, **inner.counters}
    )
    if inner.solution is None:
        return result
    solution = kernel.lift(inner.solution)
    return replace(result, solution=solution, weight=instance.weight_of(solution))
