//! `write-bindings LIBRARY.wasm FOLDER`: runs wasm-bindgen, in the version that the library was built with.

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    let [library, folder] = &arguments[..] else { return Err("usage: write-bindings LIBRARY.wasm FOLDER".into()) };
    let mut bindgen = wasm_bindgen_cli_support::Bindgen::new();
    bindgen.input_path(library).web(true)?.typescript(true).remove_name_section(true).remove_producers_section(true);
    Ok(bindgen.generate(folder)?)
}
