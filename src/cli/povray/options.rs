//! Switches, `Key=value` and INI files, which mix freely.

use std::env;
use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};

use super::super::{input_error, io_error};
use super::settings::Settings;
use crate::Result;

/// INI files may name INI files, but not without end.
const MOST_FILES: usize = 64;

/// The letters of a switch, the key that its sign sets, and the key that what follows it sets.
const SWITCHES: &[(&str, &str, &str)] = &[
    ("A", "Antialias", "Antialias_Threshold"),
    ("AG", "", "Antialias_Gamma"),
    ("AM", "", "Sampling_Method"),
    ("B", "Buffer_Output", "Buffer_Size"),
    ("BM", "", "Bounding_Method"),
    ("BS", "", "Render_Block_Size"),
    ("C", "Continue_Trace", ""),
    ("CC", "Create_Continue_Trace_Log", ""),
    ("D", "Display", "Video_Mode"),
    ("EC", "", "End_Column"),
    ("EF", "", "Subset_End_Frame"),
    ("EP", "", "Preview_End_Size"),
    ("ER", "", "End_Row"),
    ("F", "Output_to_File", "Output_File_Type"),
    ("GA", "All_Console", "All_File"),
    ("GD", "Debug_Console", "Debug_File"),
    ("GF", "Fatal_Console", "Fatal_File"),
    ("GI", "", "Create_Ini"),
    ("GP", "Append_File", ""),
    ("GR", "Render_Console", "Render_File"),
    ("GS", "Statistic_Console", "Statistic_File"),
    ("GW", "Warning_Console", "Warning_File"),
    ("H", "", "Height"),
    ("HI", "", "Include_Header"),
    ("HR", "High_Reproducibility", ""),
    ("I", "", "Input_File_Name"),
    ("J", "Jitter", "Jitter_Amount"),
    ("K", "", "Clock"),
    ("KC", "Cyclic_Animation", ""),
    ("KF", "", "Final_Clock"),
    ("KFF", "", "Final_Frame"),
    ("KFI", "", "Initial_Frame"),
    ("KI", "", "Initial_Clock"),
    ("L", "", "Library_Path"),
    ("MB", "Bounding", "Bounding_Threshold"),
    ("MI", "", "Max_Image_Buffer_Memory"),
    ("MV", "", "Version"),
    ("O", "", "Output_File_Name"),
    ("P", "Pause_When_Done", ""),
    ("Q", "", "Quality"),
    ("QR", "Radiosity", ""),
    ("R", "", "Antialias_Depth"),
    ("RF", "", "Radiosity_File_Name"),
    ("RFI", "Radiosity_From_File", ""),
    ("RFO", "Radiosity_To_File", ""),
    ("RP", "", "Render_Pattern"),
    ("RS", "", "Render_Block_Step"),
    ("RVP", "Radiosity_Vain_Pretrace", ""),
    ("SC", "", "Start_Column"),
    ("SF", "", "Subset_Start_Frame"),
    ("SP", "", "Preview_Start_Size"),
    ("SR", "", "Start_Row"),
    ("STP", "", "Frame_Step"),
    ("SU", "Split_Unions", ""),
    ("TH", "Dither", "Dither_Method"),
    ("UA", "Output_Alpha", ""),
    ("UD", "Draw_Vistas", ""),
    ("UF", "Field_Render", ""),
    ("UL", "Light_Buffer", ""),
    ("UO", "Odd_Field", ""),
    ("UR", "Remove_Bounds", ""),
    ("UV", "Vista_Buffer", ""),
    ("V", "Verbose", ""),
    ("W", "", "Width"),
    ("WL", "", "Warning_Level"),
    ("WT", "", "Work_Threads"),
    ("X", "Test_Abort", "Test_Abort_Count"),
];

struct Reader {
    settings: Settings,
    files_left: usize,
}

/// The user's `povray.ini`, and then the arguments.
pub(super) fn read(arguments: &[OsString]) -> Result<Settings> {
    let mut reader = Reader { settings: Settings::default(), files_left: MOST_FILES };
    let in_home = env::home_dir().map(|home| home.join(".povray/3.7/povray.ini"));
    let defaults = [env::var_os("POVINI").map(PathBuf::from), Some("povray.ini".into()), in_home];
    if let Some(file) = defaults.into_iter().flatten().find(|file| file.is_file()) {
        reader.ini(&file, "")?;
    }
    let mut words = Vec::new();
    for argument in arguments {
        let refusal = || input_error(format!("`{}` is not valid Unicode", argument.display()));
        words.push(argument.to_str().ok_or_else(refusal)?.to_owned());
    }
    reader.words(words)?;
    Ok(reader.settings)
}

impl Reader {
    fn words(&mut self, words: Vec<String>) -> Result<()> {
        let mut words = words.into_iter().filter(|word| !word.is_empty());
        while let Some(mut word) = words.next() {
            // The value of these may be a word of its own.
            if matches!(&*word.to_ascii_uppercase(), "+I" | "-I" | "+O" | "-O" | "+L" | "-L") {
                word.extend(words.next());
            }
            self.word(&word)?;
        }
        Ok(())
    }

    fn word(&mut self, word: &str) -> Result<()> {
        if word == "--confine" {
            self.settings.confine = true;
            return Ok(());
        }
        if let Some(switch) = word.strip_prefix(['+', '-']) {
            return self
                .switch(word.starts_with('+'), switch)
                .map_err(|cause| input_error(format!("{word}: {cause}")));
        }
        match word.split_once('=') {
            Some((key, value)) if is_key(key) => self.set(key, value),
            _ => self.file(unquoted(word)),
        }
    }

    fn set(&mut self, key: &str, value: &str) -> Result<()> {
        self.settings.set(key.trim(), unquoted(value.trim())).map_err(input_error)
    }

    fn switch(&mut self, is_on: bool, text: &str) -> std::result::Result<(), String> {
        let begins = |letters: &str| {
            text.get(..letters.len()).is_some_and(|own| own.eq_ignore_ascii_case(letters))
        };
        let found =
            SWITCHES.iter().filter(|switch| begins(switch.0)).max_by_key(|switch| switch.0.len());
        let unknown = || "this is not a switch of POV-Ray's".to_owned();
        let &(letters, by_sign, by_value) = found.ok_or_else(unknown)?;
        let value = unquoted(&text[letters.len()..]);
        if !by_sign.is_empty() {
            self.settings.set(by_sign, if is_on { "on" } else { "off" })?;
        }
        match (by_value, value) {
            (_, "") if !by_sign.is_empty() => Ok(()),
            ("", _) => Err(unknown()),
            ("Antialias_Threshold", "0") => Err("write the threshold as 0.0".into()),
            _ => self.settings.set(by_value, value),
        }
    }

    /// A scene, or an INI file with perhaps a `[section]` after its name.
    fn file(&mut self, word: &str) -> Result<()> {
        let is_called = |extension: &str| {
            Path::new(word).extension().is_some_and(|own| own.eq_ignore_ascii_case(extension))
        };
        let (name, section) =
            word.strip_suffix(']').and_then(|rest| rest.rsplit_once('[')).unwrap_or((word, ""));
        match self.settings.find(name, "ini") {
            Some(file) if !is_called("pov") => self.ini(&file, section),
            None if is_called("ini") || !section.is_empty() => self.ini(name.as_ref(), section),
            _ => self.set("Input_File_Name", word),
        }
    }

    /// The lines under `[section]`, or with none those before the first heading.
    fn ini(&mut self, file: &Path, section: &str) -> Result<()> {
        self.files_left = self.files_left.checked_sub(1).ok_or_else(|| {
            input_error(format!("this is past the limit of {MOST_FILES} INI files")).in_file(file)
        })?;
        if !file.is_file() {
            return Err(io_error("read it", file, "there is no such file"));
        }
        let text = decoded(&fs::read(file).map_err(|cause| io_error("read it", file, cause))?);
        let (mut is_wanted, mut is_found) = (section.is_empty(), section.is_empty());
        for (index, line) in text.replace("\r\n", "\n").split(['\n', '\r']).enumerate() {
            let line = without_comment(line).trim();
            if let Some(heading) = line.strip_prefix('[') {
                is_wanted = heading.trim_end_matches(']').trim().eq_ignore_ascii_case(section);
                is_found |= is_wanted;
            } else if is_wanted {
                self.line(line).map_err(|error| match error.file() {
                    Some(_) => error,
                    None => input_error(format!("line {}: {}", index + 1, error.message()))
                        .in_file(file),
                })?;
            }
        }
        if is_found {
            Ok(())
        } else {
            Err(input_error(format!("it has no [{section}]")).in_file(file))
        }
    }

    fn line(&mut self, line: &str) -> Result<()> {
        let Some((key, value)) = line.split_once('=').filter(|(key, _)| is_key(key.trim())) else {
            return self.words(split(line));
        };
        // A value may have spaces in it, unless more options follow on its line.
        let mut words = split(value);
        let is_option = |word: &String| {
            word.starts_with(['+', '-']) || word.split_once('=').is_some_and(|(key, _)| is_key(key))
        };
        if key.trim().to_ascii_lowercase().ends_with("_command")
            || !words.iter().skip(1).any(is_option)
        {
            return self.set(key, value);
        }
        self.set(key, &words.remove(0))?;
        self.words(words)
    }
}

fn is_key(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_alphabetic() || byte == b'_')
}

/// Some programs pass quotes that no shell has removed.
fn unquoted(text: &str) -> &str {
    ['"', '\'']
        .into_iter()
        .find_map(|quote| text.strip_prefix(quote)?.strip_suffix(quote))
        .unwrap_or(text)
}

/// Tells of each character in turn whether it is outside double quotes and `is_wanted`.
fn outside_quotes(is_wanted: impl Fn(char) -> bool) -> impl FnMut(char) -> bool {
    let mut is_quoted = false;
    move |character| {
        is_quoted ^= character == '"';
        !is_quoted && is_wanted(character)
    }
}

fn without_comment(line: &str) -> &str {
    line.split(outside_quotes(|character| character == ';')).next().unwrap_or(line)
}

fn split(line: &str) -> Vec<String> {
    line.split(outside_quotes(char::is_whitespace))
        .filter(|word| !word.is_empty())
        .map(Into::into)
        .collect()
}

/// UTF-8, UTF-16 with its mark, or else Latin-1.
fn decoded(bytes: &[u8]) -> String {
    let (text, _, has_errors) = encoding_rs::UTF_8.decode(bytes);
    if has_errors { encoding_rs::WINDOWS_1252.decode(bytes).0 } else { text }.into_owned()
}
