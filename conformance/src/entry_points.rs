//! Calls to functions that glow lacks.

/// Defines a Rust function for each of the driver's: `ours = glTheirs(name: u32) -> i32;`.
#[macro_export]
macro_rules! entry_points {
    ($($ours:ident = $name:ident($($argument:ident: $type:ty),*) $(-> $result:ty)?;)*) => {$(
        #[allow(clippy::too_many_arguments, reason = "they are the GL function's")]
        pub fn $ours($($argument: $type),*) $(-> $result)? {
            let address = tegula::Driver::linked().proc_address(stringify!($name));
            assert!(!address.is_null(), "there is no {}", stringify!($name));
            let function: extern "C" fn($($type),*) $(-> $result)? =
                unsafe { std::mem::transmute(address) };
            function($($argument),*)
        }
    )*};
}
