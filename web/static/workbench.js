// Every page works without this script. It saves clicks: it sends a changed form, and fetches what is slow.
"use strict";
document.documentElement.classList.add("with-script");
const busy = document.getElementById("busy");
let latest = 0;

async function mainOf(address, options) {
  const answer = await fetch(address, options);
  const text = await answer.text();
  const main = new DOMParser().parseFromString(text, "text/html").querySelector("main");
  if (!main) throw new Error(text);
  return main;
}

function fail(error) {
  busy.textContent = error instanceof TypeError ? "The workbench has stopped. Start it again." : error.message;
}

// Replace the page's content, keeping the focus, half-typed text, open sections and scroll positions.
function swap(main) {
  const old = document.querySelector("main");
  const active = document.activeElement;
  const typed = active.matches("input:not([type])") && active.value !== active.defaultValue ? active.value : null;
  const opened = [...old.querySelectorAll("details[id][open]")].map((each) => each.id);
  const scrolled = [".questions", ".sheet"].map((name) => [name, old.querySelector(name)])
    .map(([name, box]) => [name, box?.scrollLeft, box?.scrollTop]);
  old.replaceWith(main);
  for (const id of opened) document.getElementById(id)?.setAttribute("open", "");
  for (const [name, left, top] of scrolled) main.querySelector(name)?.scrollTo(left, top);
  const again = active.id && document.getElementById(active.id);
  if (again) {
    again.focus({ preventScroll: true });
    if (typed !== null && again.value !== typed) {
      again.value = typed;
      again.addEventListener("blur", () => again.isConnected && check(again.form), { once: true });
    }
  }
  watch();
}

async function check(form) {
  const turn = ++latest;
  busy.textContent = "Checking…";
  form.querySelector("#load").disabled = true;
  try {
    const main = await mainOf(form.getAttribute("action"), { method: "POST", body: new URLSearchParams(new FormData(form)) });
    if (turn !== latest) return;
    busy.textContent = "";
    swap(main);
  } catch (error) {
    fail(error);
  }
}

function upload(form) {
  const size = [...form.elements.files.files].reduce((sum, file) => sum + file.size, 0);
  const limit = Number(form.dataset.limit);
  busy.textContent = size > limit ? `An upload is limited to ${limit / 1e6} MB. Use pilchard load for larger files.` : "Reading…";
  if (size <= limit) form.submit();
}

function watch() {
  const sheet = document.querySelector(".sheet");
  const marked = sheet?.querySelector(".marked");
  if (marked && !sheet.scrollTop) sheet.scrollTo(marked.offsetLeft - sheet.clientWidth / 2, marked.offsetTop - 110);
  if (document.querySelector("[data-poll]")) setTimeout(() => mainOf(location.href).then(swap, fail), 500);
  for (const box of document.querySelectorAll("[data-fetch]")) {
    mainOf(box.dataset.fetch).then((main) => box.replaceChildren(...main.childNodes), fail);
  }
}

document.addEventListener("change", ({ target }) => {
  if (target.type === "file") upload(target.form);
  else if (target.isConnected && target.form?.matches("[data-live]") && !target.matches("[data-quiet]")) check(target.form);
});
document.addEventListener("submit", (event) => {
  if (event.submitter?.value === "check") {
    event.preventDefault();
    check(event.target);
  }
});
document.addEventListener("keydown", (event) => {
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) event.target.form?.requestSubmit();
});
document.addEventListener("click", (event) => {
  if (event.target.matches("[data-back]") && history.length > 1) {
    event.preventDefault();
    history.back();
  }
});
for (const name of ["dragover", "dragleave", "drop"]) {
  document.addEventListener(name, (event) => {
    const form = document.querySelector("form.drop");
    if (!form) return;
    event.preventDefault();
    form.classList.toggle("over", name === "dragover");
    if (name === "drop" && event.dataTransfer.files.length) {
      form.elements.files.files = event.dataTransfer.files;
      upload(form);
    }
  });
}
window.addEventListener("pageshow", () => { busy.textContent = ""; });
watch();
