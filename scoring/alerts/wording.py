"""What an alert says. Nothing here holds a figure, so all of it may leave the app."""

from typing import NamedTuple

from scoring.alerts.kinds import Kind


class Wording(NamedTuple):
    """`discreet` is for a locked screen, which others may read."""

    title: str
    discreet: str
    for_patient: str
    for_carer: str
    all_clear: str


WORDING: dict[Kind, Wording] = {
    "decline": Wording(
        title="Muscle tests show a decline",
        discreet="Recent results need a look.",
        for_patient="This is not a diagnosis. Tell your clinician, and keep testing each week.",
        for_carer="Ask about illness, falls and appetite, and arrange a check of strength.",
        all_clear="Muscle tests are back at their usual level.",
    ),
    "stage": Wording(
        title="Screening points to weaker muscles",
        discreet="A screening result needs a look.",
        for_patient="Ask your clinician to check your strength. Exercise and diet can help.",
        for_carer="Arrange a visit, so that a clinician can check strength and muscle mass.",
        all_clear="Screening no longer points to weak muscles.",
    ),
    "fatigue": Wording(
        title="Muscles became very tired in exercise",
        discreet="It is time for a rest.",
        for_patient="Stop and rest. If you feel dizzy or unwell, call someone.",
        for_carer="Check that they have rested and feel well.",
        all_clear="The latest exercise was much less tiring.",
    ),
    "silence": Wording(
        title="Tests have been missed",
        discreet="Tests have been missed.",
        for_patient="Take a test when you can. It takes a few minutes.",
        for_carer="Get in touch, and ask whether all is well.",
        all_clear="Testing has started again.",
    ),
    "contact": Wording(
        title="The sensor had poor contact",
        discreet="The sensor had poor contact.",
        for_patient="Clean and dry the skin, press fresh electrodes on firmly, and test again.",
        for_carer="The electrodes may need to be replaced.",
        all_clear="Contact is good again.",
    ),
    "battery": Wording(
        title="The sensor needs charging",
        discreet="The sensor needs charging.",
        for_patient="Charge the sensor before your next test.",
        for_carer="The sensor should be charged before the next test.",
        all_clear="The sensor is charged.",
    ),
}
