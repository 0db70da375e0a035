project('shapes', 'c', default_options: ['c_std=gnu11', 'warning_level=3', 'werror=true'])
cc = meson.get_compiler('c')

config = configuration_data()
config.set('SIZEOF_LONG', cc.sizeof('long'))
config.set('HAVE_STRDUP', cc.has_function('strdup'))
config.set('HAVE_ABSENT', cc.has_function('absent'))
config.set('HAVE_LIBABSENT', cc.find_library('absent', required: false).found())
config.set('HAVE_USUAL_FLAG', cc.has_argument('-Wshadow') and cc.has_link_argument('-Wl,-z,relro'))
config.set('HAVE_BOGUS_FLAG', cc.has_argument('-fbogus') or cc.has_link_argument('-Wl,--bogus'))
config.set('HAVE_AVX2', cc.has_argument('-mavx2'))
config.set('HAVE_CPUID', cc.compiles('int main(void) { __asm__("cpuid"); }'))
configure_file(output: 'config.h', configuration: config)

unit = shared_library('unit', 'unit.c', version: '1.2.1', gnu_symbol_visibility: 'hidden', install: true)
square = static_library('square', 'square.c', dependencies: cc.find_library('m'))
shapes = shared_library('shapes', 'area.c', link_whole: square, link_with: unit, gnu_symbol_visibility: 'hidden',
                        install: true)
app = executable('app', 'main.c', link_with: [shapes, unit], dependencies: dependency('threads'), install: true,
                 install_rpath: '$ORIGIN/../lib')
test('app', app)
