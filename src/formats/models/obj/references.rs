//! The names of files in OBJ and MTL text, in each way that they may be meant.

use std::path::Path;

use super::library::{names_in, namesake};
use super::mtl;
use super::statements::{lower_case, statements, without_comment};

pub(crate) fn libraries(text: &str, model: &Path) -> Vec<String> {
    let lists = statements(text).filter(|(keyword, _)| keyword.eq_ignore_ascii_case("mtllib"));
    let names = lists.flat_map(|(_, list)| names_in(list).into_iter().chain([list.to_owned()]));
    names.chain([namesake(model)]).collect()
}

pub(crate) fn maps(text: &str) -> Vec<String> {
    let is_map = |keyword| match lower_case(keyword, &mut [0; 16]) {
        b"bump" | b"decal" | b"disp" | b"norm" | b"refl" => true,
        other => other.starts_with(b"map_"),
    };
    statements(text)
        .filter(|(keyword, _)| is_map(keyword))
        .filter_map(|(_, rest)| mtl::map(rest))
        .flat_map(|map| [without_comment(&map.reference).to_owned(), map.reference])
        .collect()
}
