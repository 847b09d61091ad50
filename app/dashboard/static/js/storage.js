// The browser's storage, which a privacy setting may block. `area` is "localStorage" or "sessionStorage".

export function recall(area, name) {
  try {
    return window[area].getItem(`bidpack.${name}`);
  } catch {
    return null;
  }
}

export function keep(area, name, value) {
  try {
    if (value) window[area].setItem(`bidpack.${name}`, value);
    else window[area].removeItem(`bidpack.${name}`);
  } catch {
    // The value then lasts as long as the page.
  }
}
