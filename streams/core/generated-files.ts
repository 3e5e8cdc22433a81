// Files that programs write, told by their names alone.

const LOCK_FILES = new Set(
  `.terraform.lock.hcl Berksfile.lock Brewfile.lock.json Cargo.lock Cartfile.resolved Chart.lock
  Gemfile.lock Gopkg.lock MODULE.bazel.lock Manifest.toml Package.resolved Pipfile.lock Podfile.lock
  bun.lock bun.lockb cabal.project.freeze composer.lock conan.lock conda-lock.yml cpanfile.snapshot
  deno.lock flake.lock glide.lock go.sum go.work.sum gradle.lockfile mix.lock npm-shrinkwrap.json
  package-lock.json packages.lock.json paket.lock pdm.lock pixi.lock pnpm-lock.yaml poetry.lock
  pubspec.lock pylock.toml rebar.lock renv.lock shard.lock stack.yaml.lock uv.lock yarn.lock`.split(
    /\s+/,
  ),
);

/** Minified code, source maps, protocol buffers, and the output of other generators. */
const GENERATED_NAME =
  /([.-]min\.(css|m?js)|\.(css|[cm]?js)\.map|\.pb\.(cc|go|h)|_pb2(_grpc)?\.py|\.generated\.\w+|\.(freezed|g)\.dart|\.[Dd]esigner\.(cs|vb))$/;

const nameOf = (path: string): string => path.slice(path.lastIndexOf('/') + 1);

export const isLockFile = (path: string): boolean => LOCK_FILES.has(nameOf(path));

export const hasGeneratedName = (path: string): boolean =>
  isLockFile(path) || GENERATED_NAME.test(nameOf(path));
