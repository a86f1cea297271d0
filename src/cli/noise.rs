//! Keeping the drivers' chatter off standard error.

/// Mesa looks for a Wayland display as adapters are listed. In a container, under cron or on a
/// cluster there is no `XDG_RUNTIME_DIR`, and libwayland then prints lines that begin "error:",
/// though nothing is wrong. It stays silent if the display is an absolute path.
///
/// A program cannot change its own environment without `unsafe`, so it starts itself again.
#[cfg(target_os = "linux")]
pub(super) fn silence_window_system() {
    use std::env;
    use std::os::unix::process::CommandExt;

    let is_path = |name| env::var_os(name).is_some_and(|v| std::path::Path::new(&v).is_absolute());
    if is_path("XDG_RUNTIME_DIR") || is_path("WAYLAND_DISPLAY") {
        return;
    }
    let mut arguments = env::args_os();
    let (Ok(program), Some(name)) = (env::current_exe(), arguments.next()) else { return };
    // Started through a loader, the program is not this one.
    let own_names = [std::path::Path::new(&name).file_name(), Some("whitted".as_ref())];
    if own_names.contains(&program.file_name()) {
        let mut again = std::process::Command::new(program);
        // If this fails, the only harm is the noise.
        let _ = again.arg0(name).args(arguments).env("WAYLAND_DISPLAY", "/dev/null").exec();
    }
}

#[cfg(not(target_os = "linux"))]
pub(super) fn silence_window_system() {}

/// wgpu panics in `Device::poll` when the device is lost. The renderer catches that and reports
/// it in its own words, so the panic's message would only alarm.
pub(super) fn silence_lost_devices() {
    let usual = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        if !panic.payload_as_str().is_some_and(|message| message.contains("Device::poll")) {
            usual(panic);
        }
    }));
}
