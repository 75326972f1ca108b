import { card, linkButton } from "../../components/blocks.js";
import { downloadButton } from "../../components/download.js";
import { h } from "../../core/dom.js";

export function myData({ patientPath }) {
  return {
    title: "My data",
    back: "/more",
    content: [
      card(
        "Download everything",
        h(
          "p",
          "One file with all that Myoclock holds about you: recordings, results and answers. It may be large, so Wi-Fi is best.",
        ),
        downloadButton(`${patientPath}/export/everything.zip`, "Download everything"),
        downloadButton(`${patientPath}/export/scores.csv`, "Results as a spreadsheet", "second"),
      ),
      card(
        "Erase everything",
        h("p", "Remove your name and all your data from Myoclock, for good."),
        linkButton("/erase", "Erase my data…", { kind: "danger" }),
      ),
    ],
  };
}
