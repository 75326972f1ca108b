"""The simulated clinic that the demo opens on."""

from myoclock.demo_clinic.seeding import DemoClinic, DemoPatient, seed_clinic

__all__ = ["DemoClinic", "DemoPatient", "seed_clinic"]
