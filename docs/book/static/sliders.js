// Show the frame that the range inputs point to. The frames are in the order of frames.py: the last input runs fastest.
for (const figure of document.querySelectorAll("figure.explorer")) {
  const frames = JSON.parse(figure.dataset.frames);
  const inputs = [...figure.querySelectorAll("input")];
  const picture = figure.querySelector("img");
  const frameAt = (places) => frames[places.reduce((number, place, i) => number * (+inputs[i].max + 1) + place, 0)];
  const addressOf = (frame) => `${figure.dataset.folder}/${frame.file}`;

  const follow = () => {
    for (const input of inputs) {
      const value = JSON.parse(input.dataset.values)[input.value];
      input.nextElementSibling.textContent = value;
      input.setAttribute("aria-valuetext", value);
    }
    const frame = frameAt(inputs.map((input) => +input.value));
    figure.querySelector(".reason").textContent = frame.reason ?? "";
    picture.style.visibility = frame.file ? "visible" : "hidden"; // it keeps its room, so the page stays still
    if (frame.file) {
      picture.src = addressOf(frame);
      picture.alt = frame.alt;
    }
  };

  const fetchAhead = (moving) => {
    for (let place = 0; place <= +moving.max; place++) {
      const frame = frameAt(inputs.map((input) => (input === moving ? place : +input.value)));
      if (frame.file) new Image().src = addressOf(frame);
    }
  };

  for (const input of inputs) {
    input.addEventListener("input", follow);
    input.addEventListener("focus", () => fetchAhead(input));
  }
  follow();
  window.addEventListener("pageshow", follow); // going back restores the inputs
}
