//! Finds the file that another file names, however the name was mangled on its way here.

use std::fs;
use std::path::{Path, PathBuf};

use percent_encoding::percent_decode_str;

use crate::{Error, ErrorKind, Result};

/// Where exporters and archives put images, beside the model.
const TEXTURE_FOLDERS: [&str; 5] = ["textures", "texture", "tex", "maps", "images"];
/// How many of a path's last folders are tried beside the model.
const LONGEST_TAIL: usize = 8;

/// The regular file that `named_in` means by `reference`, inside `confine_to` if that is given.
pub(super) fn find(named_in: &Path, reference: &str, confine_to: Option<&Path>) -> Result<PathBuf> {
    let reference = reference.trim().trim_matches('"');
    let folder = named_in.parent().unwrap_or(Path::new(""));
    let root = confine_to
        .map(|root| {
            let root = or_current(root);
            root.canonicalize().map_err(|cause| Error::io("confine side files to it", root, cause))
        })
        .transpose()?;
    let allowed = |file: &Path| match &root {
        Some(root) => file.canonicalize().is_ok_and(|real| real.starts_with(root)),
        None => true,
    };

    let slashed = reference.replace('\\', "/");
    let (is_url, local) = match slashed.split_once("://") {
        Some((scheme, path)) if scheme.eq_ignore_ascii_case("file") => (false, path),
        Some((scheme, _)) => (scheme.len() > 1, slashed.as_str()),
        None => (false, slashed.as_str()),
    };
    let decoded = percent_decode_str(local).decode_utf8_lossy().replace('\\', "/");
    let spellings = if decoded == local { vec![local] } else { vec![local, &decoded] };

    // On Windows two leading slashes would reach out to another machine.
    let as_written =
        spellings.iter().filter(|path| !is_url && !path.starts_with("//")).map(|p| folder.join(p));
    let guessed = spellings.iter().flat_map(|path| guesses(path));
    let mut candidates = as_written.chain(guessed.filter_map(|parts| descend(folder, &parts)));
    candidates.find(|file| file.is_file() && allowed(file)).ok_or_else(|| {
        // The same words whether or not the file exists outside, so that they give nothing away.
        let message = if is_url {
            format!("`{reference}` is a URL, and only local files are read")
        } else if root.is_some() {
            format!("cannot find `{reference}` in the folder that side files are confined to")
        } else {
            format!("cannot find `{reference}`")
        };
        Error::new(ErrorKind::Io, message)
    })
}

/// Whether this very path is a regular file, inside `confine_to` if that is given.
pub(super) fn is_allowed(file: &Path, confine_to: Option<&Path>) -> bool {
    let is_inside = |root: &Path| {
        let real = file.canonicalize().ok().zip(or_current(root).canonicalize().ok());
        real.is_some_and(|(file, root)| file.starts_with(root))
    };
    // On Windows two leading slashes would reach out to another machine.
    let is_remote = matches!(file.as_os_str().as_encoded_bytes(), [b'/' | b'\\', b'/' | b'\\', ..]);
    !is_remote && file.is_file() && confine_to.is_none_or(is_inside)
}

/// Ever shorter ends of the path, then its file name in the usual folders.
fn guesses(path: &str) -> Vec<Vec<&str>> {
    let parts: Vec<&str> = path.split('/').filter(|part| !matches!(*part, "" | ".")).collect();
    let Some(&name) = parts.last() else { return Vec::new() };
    let first = parts.len().saturating_sub(LONGEST_TAIL);
    let tails = (first..parts.len()).map(|start| parts[start..].to_vec());
    tails.chain(TEXTURE_FOLDERS.map(|folder| vec![folder, name])).collect()
}

/// Follows `parts` from `folder`, in any letter case.
fn descend(folder: &Path, parts: &[&str]) -> Option<PathBuf> {
    parts.iter().try_fold(folder.to_owned(), |folder, part| {
        let exact = folder.join(part);
        if !part.contains(':') && exact.exists() {
            return Some(exact);
        }
        let wanted = part.to_lowercase();
        let names = fs::read_dir(or_current(&folder)).ok()?.flatten().map(|e| e.file_name());
        let name = names.filter(|name| name.to_string_lossy().to_lowercase() == wanted).min()?;
        Some(folder.join(name))
    })
}

fn or_current(folder: &Path) -> &Path {
    if folder.as_os_str().is_empty() { Path::new(".") } else { folder }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixtures::{assert_refused, folder_with};

    #[test]
    fn mangled_names_are_found() {
        let folder = folder_with(&[
            ("Art/Old Oak.png", b"1"),
            ("bark.png", b"2"),
            ("textures/leaf.png", b"3"),
            ("100%25.png", b"4"),
        ]);
        for (reference, contents) in [
            ("Art/Old Oak.png", "1"),
            (r".\art\OLD OAK.PNG", "1"),
            ("Art/Old%20Oak.png", "1"),
            ("\"Art/Old Oak.png\"", "1"),
            (r"C:\work\tree\Art\Old Oak.png", "1"),
            ("/no/such/folder/bark.png", "2"),
            ("file:///D:/tree/bark.png", "2"),
            ("leaf.png", "3"),
            ("100%25.png", "4"),
        ] {
            let file = find(&folder.path().join("tree.obj"), reference, None).unwrap();
            assert_eq!(fs::read_to_string(file).unwrap(), contents, "{reference}");
        }
    }

    #[test]
    fn only_local_regular_files_are_found() {
        let folder = folder_with(&[("art/a.png", b"1")]);
        let model = folder.path().join("tree.obj");
        assert_refused(find(&model, "art", None), &["cannot find `art`"]);
        assert_refused(find(&model, "", None), &["cannot find"]);
        assert_refused(find(&model, "https://example.invalid/b.png", None), &["URL"]);
    }

    #[test]
    fn confined_files_stay_in_their_folder() {
        let folder = folder_with(&[("upload/in.png", b"1"), ("out.png", b"2")]);
        let (root, outside) = (folder.path().join("upload"), folder.path().join("out.png"));
        let model = root.join("tree.obj");
        assert!(find(&model, "../out.png", None).is_ok());
        assert!(find(&model, "../upload/in.png", Some(&root)).is_ok());
        for reference in
            ["../out.png", "%2e%2e%2fout.png", r"..\OUT.png", outside.to_str().unwrap()]
        {
            assert_refused(find(&model, reference, Some(&root)), &["confined"]);
        }
        #[cfg(unix)]
        {
            std::os::unix::fs::symlink(&outside, root.join("link.png")).unwrap();
            assert_refused(find(&model, "link.png", Some(&root)), &["confined"]);
        }
    }
}
