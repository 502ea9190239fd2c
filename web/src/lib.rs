//! What the page's worker calls. Results are JSON, and positions count UTF-16 units, as JavaScript does.

mod archive;
mod packing;
mod review;

use serde_json::json;
use wasm_bindgen::prelude::*;

use archive::{Archive, Contents};
use review::{Choices, Reviewed, review};

/// The name under which the editor's text is read.
const TYPED: &str = "main.tex";

fn choices(json: &str) -> Result<Choices, JsError> {
    Ok(serde_json::from_str(json)?)
}

/// The problems in `text`, and what it becomes.
///
/// # Errors
/// If `options` is not a JSON object with the page's choices.
#[wasm_bindgen]
pub fn inspect(text: &str, options: &str) -> Result<String, JsError> {
    let files = Contents::from([(TYPED.to_owned(), text.as_bytes().to_vec())]);
    let reviewed =
        review(&files, &Contents::new(), choices(options)?)?.pop().ok_or_else(|| JsError::new("this is not text"))?;
    Ok(json!({"output": String::from_utf8_lossy(&reviewed.output), "file": reviewed}).to_string())
}

/// What the length at `position` is worth, or `null`.
#[wasm_bindgen]
#[must_use]
pub fn hover(text: &str, position: usize) -> String {
    let mut units = 0;
    let is_there = |&(_, character): &(usize, char)| {
        units += character.len_utf16();
        units > position
    };
    let offset = text.char_indices().find(is_there).map_or(text.len(), |(offset, _)| offset);
    let units_before = |offset: usize| review::units(text.as_bytes(), offset);
    let found = texcalc::Project::new().add(TYPED, text).hover(TYPED, offset);
    let answer = |found: texcalc::Hover| json!({"from": units_before(found.span.start), "to": units_before(found.span.end), "text": found.text});
    json!(found.map(answer)).to_string()
}

/// The files that the user chose.
#[wasm_bindgen]
#[derive(Default)]
pub struct Upload {
    archive: Archive,
    /// The files in which the user has chosen a repair.
    by_hand: Contents,
    /// The result of the last review.
    reviewed: Vec<Reviewed>,
}

#[wasm_bindgen]
impl Upload {
    /// No files yet.
    #[wasm_bindgen(constructor)]
    #[must_use]
    pub fn new() -> Self {
        Self::default()
    }

    /// Takes the files of a zip, in place of any others.
    ///
    /// # Errors
    /// If the zip is damaged, encrypted or too large.
    pub fn open(&mut self, zip: Vec<u8>) -> Result<(), JsError> {
        self.archive = Archive::open(zip)?;
        Ok(())
    }

    pub fn add(&mut self, name: String, content: Vec<u8>) {
        self.archive.files.insert(name, content);
    }

    /// The problems and changes of each LaTeX file.
    ///
    /// # Errors
    /// If a `texcalc.toml` among the files is wrong.
    pub fn review(&mut self, options: &str) -> Result<String, JsError> {
        self.reviewed = review(&self.archive.files, &self.by_hand, choices(options)?)?;
        Ok(serde_json::to_string(&self.reviewed)?)
    }

    /// Chooses the repair of a problem that the last review has left in a file. The next review has it.
    pub fn fix(&mut self, name: String, problem: usize) {
        self.by_hand.extend(self.file(&name).and_then(|file| file.with_fix(problem)).map(|content| (name, content)));
    }

    /// The text of a file, with the changes of the last review.
    #[must_use]
    pub fn text(&self, name: &str) -> String {
        self.file(name).map(|file| review::shown(&file.output)).unwrap_or_default()
    }

    fn file(&self, name: &str) -> Option<&Reviewed> {
        self.reviewed.iter().find(|file| file.name == name)
    }

    /// A zip of all the files, with the changes of the last review.
    ///
    /// # Errors
    /// If it cannot be put together.
    pub fn download(&self) -> Result<Vec<u8>, JsError> {
        let changed = self.reviewed.iter().filter(|file| file.is_changed);
        Ok(self.archive.with(&changed.map(|file| (file.name.clone(), file.output.clone())).collect())?)
    }
}
