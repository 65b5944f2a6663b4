//! The page, as headless Chromium shows it.

use super::*;
use base64::prelude::{BASE64_STANDARD, Engine};
use std::os::unix::fs::MetadataExt;

const MARKUP: &str =
    r#"</pre></title><script>alert(1)</script><img src=x onerror="alert(2)"> &lt; '"#;

/// Holds the report in two frames, a wide light one and a narrow dark one, and notes what they show.
const EXAMINER: &str = r#"<!DOCTYPE html>
<iframe src="out/index.html" width="1200" style="color-scheme: light"></iframe>
<iframe src="out/index.html" width="400" style="color-scheme: dark"></iframe>
<script>onload = () => {
  const findings = [frames[0], frames[1]].map(({ document: page }) => {
    const all = (selector) => [...page.querySelectorAll(selector)];
    const { color, backgroundColor } = getComputedStyle(page.body);
    const brightness = (color) => +color.match(/\d+/)[0];
    return {
      headings: all("h2").map((it) => it.textContent),
      texts: ["title", "header code", ".pass h3", ".shader .name", ".shader"].map((it) => all(it)[0].textContent),
      images: all("img").map((it) => [it.alt, it.naturalWidth, it.src]),
      foreign: all("script, link, [onerror], [src]:not([src^='data:']), a:not([href^='#'])").length,
      broken: all("a").filter((it) => !page.querySelector(it.hash)).length,
      columns: all("svg g").length,
      contrast: brightness(backgroundColor) - brightness(color),
      overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
    };
  });
  const bytes = new TextEncoder().encode(JSON.stringify(findings));
  document.body.textContent = "[[" + btoa([...bytes].map((it) => String.fromCharCode(it)).join("")) + "]]";
};</script>"#;

fn examine(place: &Place) -> Vec<Value> {
    fs::write(place.join("examiner.html"), EXAMINER).unwrap();
    let is_root = fs::metadata(place.join("examiner.html")).unwrap().uid() == 0;
    let output = Command::new("chromium")
        .args(["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"])
        .args(["--disable-background-networking", "--disable-component-update"])
        .args(is_root.then_some("--no-sandbox"))
        .arg(format!("--user-data-dir={}", place.join("profile").display()))
        .args(["--allow-file-access-from-files", "--dump-dom"])
        .arg(format!("file://{}", place.join("examiner.html").display()))
        // Cargo's would make the browser load the driver under test.
        .env_remove("LD_LIBRARY_PATH")
        .output()
        .expect("chromium, from Debian's package of that name");
    let page = String::from_utf8_lossy(&output.stdout);
    let findings = page.split_once("<body>[[").and_then(|(_, rest)| rest.split_once("]]"));
    let (findings, _) = findings.unwrap_or_else(|| panic!("{output:?}"));
    serde_json::from_slice(&BASE64_STANDARD.decode(findings).unwrap()).unwrap()
}

#[test]
fn the_page_is_whole_readable_and_shows_markup_as_text() {
    let place = Place::new();
    place.succeed("--report out --frame 2", &[&PUPPET, "cds cddr ds cds", MARKUP]);
    let findings = examine(&place);
    for (page, sign) in findings.iter().zip([1, -1]) {
        assert_eq!(
            page["headings"],
            serde_json::json!(["Frame times", "Advice", "Frame 2", "Costliest shaders"])
        );
        for text in page["texts"].as_array().unwrap() {
            assert!(text.as_str().unwrap().contains(MARKUP), "{text}");
        }
        assert_eq!(["foreign", "broken", "overflow", "columns"].map(|it| &page[it]), [0, 0, 0, 3]);
        assert!(sign * page["contrast"].as_i64().unwrap() > 180, "{}", page["contrast"]);
    }

    let images = findings[0]["images"].as_array().unwrap();
    assert!(images.len() == 6 && images.iter().all(|image| image[1] == 96));
    let [thumbnail, overdraw] = [0, 1].map(|index| {
        let (_, png) = images[index][2].as_str().unwrap().split_once(',').unwrap();
        Picture::decode(BASE64_STANDARD.decode(png).unwrap())
    });
    assert_eq!(thumbnail.corners(), puppet_corners(2));
    let is_hot = Vec::from_iter(overdraw.pixels.iter().map(|pixel| pixel[0] > 100));
    assert_eq!(is_hot, Vec::from_iter(thumbnail.pixels.iter().map(|pixel| pixel[1] == 255)));
}
