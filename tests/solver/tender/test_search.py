from bidpack.solver.tender.search import TenderSearch
from bidpack.solving.program.tender_shape import _tender
from tests.solver.general.facilities import facilities, optimum, with_one_supplier
from tests.solver.programs import counted


def test_annealing_chooses_the_best_suppliers():
    translation = facilities()
    search, incumbent, pace = TenderSearch(_tender(translation), seed=0), with_one_supplier(), counted(10**6)
    for _ in range(4):
        incumbent.offer(translation.columns.decisions(dict(enumerate(search.next_round(pace).tolist()))))
    assert incumbent.value == optimum()
