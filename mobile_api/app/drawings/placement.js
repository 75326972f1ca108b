// Where the sensor goes on each muscle. On the thigh it is 30 % of the way from the hip bone to
// the kneecap (Imrani 2021); elsewhere it is over the muscle's belly.

import { s } from "../core/dom.js";

const LABEL_X = 204;

const BODIES = {
  "rectus-femoris": {
    description: "The front of a thigh. The sensor is a third of the way from hip bone to kneecap.",
    shapes: [
      [
        "skin",
        "M34 44C28 110 44 170 56 216C56 236 58 250 56 266C53 282 53 294 54 304H99C102 290 100 278 98 266C101 250 102 236 102 220C108 180 111 130 111 70Z",
      ],
      [
        "skin",
        "M190 44C196 110 180 170 168 216C168 236 166 250 168 266C171 282 171 294 170 304H125C122 290 124 278 126 266C123 250 122 236 122 220C116 180 113 130 113 70Z",
      ],
      ["muscle", "M154 52C128 96 130 166 143 216H151C172 166 180 96 162 52Z"],
      [
        "cloth",
        "M45 -4C42 14 35 30 32 52C64 48 90 62 106 88H118C134 62 160 48 192 52C189 30 182 14 179 -4Z",
      ],
      [
        "crease",
        "M133 238C133 222 159 222 159 238C159 250 152 256 146 256C140 256 133 250 133 238ZM65 238C65 222 91 222 91 238C91 250 84 256 78 256C72 256 65 250 65 238Z",
      ],
    ],
    from: [158, 34, "Hip bone"],
    to: [146, 239, "Kneecap"],
    share: 0.3,
    place: "a third down",
  },
  biceps: {
    description: "The front of an upper arm. The sensor is a third of the way up from the elbow.",
    shapes: [
      [
        "skin",
        "M70 70C64 110 68 160 76 206C66 236 66 270 72 304H130C140 270 142 238 134 206C142 168 146 120 142 80Z",
      ],
      ["muscle", "M98 84C76 120 78 172 101 212H109C132 172 132 120 112 84Z"],
      [
        "cloth",
        "M191 -4H160C146 12 112 14 92 26C68 40 62 66 60 92C88 86 122 90 148 100L152 88C156 150 160 230 158 304H191Z",
      ],
      ["crease", "M88 220Q105 228 122 220"],
    ],
    from: [104, 36, "Shoulder"],
    to: [105, 223, "Elbow crease"],
    share: 0.64,
    place: "on the bulge",
  },
  tibialis: {
    description:
      "The front of a lower leg. The sensor is a third of the way down, outside the shin bone.",
    shapes: [
      [
        "skin",
        "M72 -4C72 20 76 36 74 54C62 96 68 150 88 226C90 240 84 250 86 260C80 274 70 284 74 292C90 300 124 300 134 292C136 280 128 270 126 258C128 248 122 240 123 226C132 170 152 110 136 54C140 36 142 20 142 -4Z",
      ],
      ["muscle", "M88 66C72 104 84 160 108 214C110 160 112 104 98 66Z"],
      [
        "crease",
        "M92 22C92 8 120 8 120 22C120 36 112 42 106 42C100 42 92 36 92 22ZM112 66C118 120 116 170 114 220",
      ],
    ],
    from: [82, 56, "Below the knee"],
    to: [120, 250, "Inner ankle"],
    share: 0.33,
    place: "a third down",
  },
  gastrocnemius: {
    description: "The back of a lower leg. The sensor is a third of the way down the outer calf.",
    shapes: [
      [
        "skin",
        "M72 -4C72 20 76 36 74 54C56 104 72 160 88 226C90 240 84 250 87 260C82 280 86 296 105 296C124 296 128 280 123 260C126 250 120 240 122 226C136 166 156 104 136 54C140 36 142 20 142 -4Z",
      ],
      [
        "muscle",
        "M96 52C72 84 72 134 94 168C104 150 104 90 102 52ZM114 52C140 84 140 128 118 160C106 144 106 90 108 52Z",
      ],
      ["crease", "M88 38Q106 45 124 38M99 200V258M111 200V258"],
    ],
    from: [130, 54, "Outer knee"],
    to: [105, 276, "Heel"],
    share: 0.3,
    place: "a third down",
  },
};

function pointer(x, y, lines) {
  return [
    s("line.leader", { x1: x, x2: LABEL_X - 6, y1: y, y2: y }),
    lines.map((line, index) => s("text", { x: LABEL_X, y: y + 5 + 20 * index }, line)),
  ];
}

function sensor(isGrid) {
  const along = isGrid ? [0, 1, 2, 3, 4, 5, 6, 7].map((row) => (row - 3.5) * 6.6) : [-11, 11];
  const across = isGrid ? [-9.9, -3.3, 3.3, 9.9] : [0];
  const width = isGrid ? 34 : 24;
  return [
    s("rect.patch", { x: -width / 2, y: -31, width, height: 62, rx: isGrid ? 6 : 12 }),
    along.map((cy) => across.map((cx) => s("circle.electrode", { cx, cy, r: isGrid ? 1.8 : 5.5 }))),
  ];
}

export function placementDrawing(muscle, isGrid) {
  const { description, shapes, from, to, share, place } = BODIES[muscle];
  const [x, y] = [0, 1].map((axis) => from[axis] + share * (to[axis] - from[axis]));
  const tilt = (-Math.atan2(to[0] - from[0], to[1] - from[1]) * 180) / Math.PI;
  return s(
    "svg.drawing",
    { viewBox: "24 0 312 300", role: "img", "aria-label": description },
    shapes.map(([kind, d]) => s(`path.${kind}`, { d })),
    s("line.guide", { x1: from[0], y1: from[1], x2: to[0], y2: to[1] }),
    [from, to].map(([cx, cy, name]) => [
      pointer(cx, cy, [name]),
      s("circle.landmark", { cx, cy, r: 5.5 }),
    ]),
    pointer(x, y, ["Sensor,", place]),
    s("g", { transform: `translate(${x} ${y}) rotate(${tilt})` }, sensor(isGrid)),
  );
}
