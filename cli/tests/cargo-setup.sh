# Prepares a quick build of the checkout, as it is now, from the git repository $url. The repository,
# Cargo's clone of it and the build are gone when the shell ends.

name=$(basename "$PWD")
origin=$PWD/$name.git
url=file://$origin
clones=${CARGO_HOME:-$HOME/.cargo}/git
export CARGO_TARGET_DIR="$PWD/target"
trap 'rm -rf "$origin" "$CARGO_TARGET_DIR" "$clones"/db/"$name"* "$clones"/checkouts/"$name"*' EXIT

git init --quiet --bare "$origin"
git --git-dir="$origin" --work-tree="$CHECKOUT" add --all
git --git-dir="$origin" --work-tree="$CHECKOUT" -c user.name=Test -c user.email=test@invalid \
    commit --quiet --no-gpg-sign --message=Snapshot

# Other crates come from the build under test. They are copies, since Cargo would write over libEGL.
built=$(dirname "$TEGULA")
mkdir -p target/release/deps
cp -a "$built/.fingerprint" "$built/build" target/release
cp -a "$built"/deps/lib* "$built"/deps/*.d target/release/deps

# Our own are compiled without optimisation, and for one SIMD level if this machine has that one.
quick=
for crate in tegula tegula-egl tegula-gles tegula-raster tegula-shader; do
    quick="$quick --config=profile.release.package.$crate.opt-level=0"
done
if grep -qw avx512vl /proc/cpuinfo; then export TEGULA_BUILD_AVX512_ONLY=1; fi
