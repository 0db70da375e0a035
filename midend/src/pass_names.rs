//! Gives the passes of a compiler names, by which the command and the tests ask for the code after one.

/// Declares `Pass`, in the order of first runs. A `required` pass makes the form that the next one takes.
#[macro_export]
macro_rules! passes {
    (@is_optional optional) => { true };
    (@is_optional required) => { false };
    ($($(#[$doc:meta])* $need:ident $pass:ident = $name:literal;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Pass {
            $($(#[$doc])* $pass,)*
        }

        impl Pass {
            pub const ALL: &[Self] = &[$(Self::$pass,)*];

            /// The name that `--after` takes.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$pass => $name,)*
                }
            }

            /// Whether the later passes can run without it.
            pub fn is_optional(self) -> bool {
                match self {
                    $(Self::$pass => $crate::passes!(@is_optional $need),)*
                }
            }
        }
    };
}
