from myoclock.demo.cast import probe_for
from storage.enrolment import enrol_probe, pair_probe
from storage.projections.probes import all_probes
from tests.support.system import new_patient, whole_system


async def test_each_probe_has_its_own_label_and_a_kept_one_is_used_again(tmp_path):
    async with whole_system(tmp_path) as system:
        patients = [await new_patient(system) for _ in range(3)]
        await system.store.transact(
            lambda log: pair_probe(log, enrol_probe(log, "Simulated probe").probe_id, patients[0])
        )
        for patient_id in patients * 2:
            await probe_for(system, patient_id)
        labels = sorted(probe.label for probe in await system.store.query(all_probes))
    assert labels == ["Simulated probe", "Simulated probe 2", "Simulated probe 3"]
