import { card, disclosure } from "../../components/blocks.js";
import { choiceField, fileField, numberField, textField } from "../../components/fields.js";
import { form, sideBySide } from "../../components/form.js";
import { personLine } from "../../components/person.js";
import { h } from "../../core/dom.js";
import { query } from "../../core/http.js";
import { go } from "../../core/navigation.js";
import { get, send } from "../../core/session.js";

const PROTOCOLS = [
  ["sit-to-stand", "Sit-to-stand"],
  ["sustained", "Sustained hold"],
  ["cyclic", "Repeated contractions"],
  ["walking", "Walking"],
];

function readingFields() {
  const text = (name, label, hint) => textField({ name, label, hint, optional: true });
  return [
    numberField({ name: "rate_hz", label: "Sampling rate, Hz", optional: true }),
    text("unit", "Unit", "uV, mV, V or counts"),
    text("grid", "Grid", "Such as 8x4 or 13x5@8"),
    text("muscle", "Muscle", "Such as rectus femoris"),
    text("channels", "Channels", "Names or numbers, with commas"),
    text("sheet", "Workbook sheet"),
  ];
}

export async function upload({ patientPath, base }) {
  const patient = await get(patientPath);
  const progress = h("progress", { hidden: true, "aria-label": "Share of the file sent" });
  const main = [
    fileField({
      name: "file",
      label: "Recording",
      hint: "CSV, EDF, BDF, Excel, C3D, MATLAB and other lab formats.",
    }),
    choiceField({
      name: "protocol",
      label: "Exercise",
      hint: "Only sit-to-stand gives a muscle age.",
      choices: PROTOCOLS,
    }),
    textField({
      name: "recorded_at",
      label: "Recorded on (optional)",
      hint: "Now, if left empty.",
      type: "datetime-local",
      optional: true,
    }),
  ];
  const reading = readingFields();
  const sendFile = async ({ file, recorded_at: when, ...options }) => {
    const parameters = {
      ...options,
      filename: file.name,
      recorded_at: when && new Date(when).getTime() / 1000,
    };
    const onProgress = (share) => Object.assign(progress, { hidden: false, value: share });
    try {
      const recording = await send("POST", `${patientPath}/uploads${query(parameters)}`, file, {
        onProgress,
      });
      go(`${base}/recordings/${recording.id}`, { replace: true });
    } finally {
      progress.hidden = true;
    }
  };
  const layout = [
    main.map((field) => field.element),
    disclosure("What the file does not say", sideBySide(reading)),
    progress,
  ];
  return {
    title: "Upload a file",
    under: personLine(patient, { named: true }),
    back: base,
    content: card(
      null,
      form({ fields: [...main, ...reading], layout, submit: "Upload and score", send: sendFile }),
    ),
  };
}
