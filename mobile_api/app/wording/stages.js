// The sarcopenia stage without its medical name, for patients and caregivers.

/** What each stage has found, and what may follow from it. */
export const PLAIN_STAGES = {
  "not-assessed": ["Strength needs to be measured."],
  none: ["Strength was normal when it was last measured."],
  suspected: ["The answers suggest weak muscles.", "A strength test will tell more."],
  probable: ["Strength is lower than it should be.", "A clinician can find out why."],
  confirmed: ["Strength and muscle mass are both low.", "Exercise and diet can help."],
  severe: ["Strength, muscle mass and mobility are all low.", "Follow the clinician’s plan."],
};

const LABEL = /^(?:(probable|confirmed|severe) sarcopenia|sarcopenia (suspected))/i;

/** If the server's text opens with a stage's label: that stage's finding, and the label explained. */
export function plainStageIn(text) {
  const label = LABEL.exec(text);
  if (!label) return undefined;
  const stage = (label[1] ?? label[2]).toLowerCase();
  return {
    finding: PLAIN_STAGES[stage][0],
    term: `Clinicians call this ${stage} sarcopenia. Sarcopenia is a loss of muscle strength and size, most often with age.`,
  };
}
