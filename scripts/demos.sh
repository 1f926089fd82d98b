# What ./demo and ./lab-demo share. Each sets $root and sources this.
source "$root/scripts/prerequisites.sh"

# start_controller CONFIG FOLDER: runs a controller until this script ends, with its results and its log in the folder.
start_controller() {
  # A socket's path must be short.
  sockets=$(mktemp -d)
  mkdir -p "$2"
  "$STRESSLOOP" run "$1" --wait --results "$2/results" --state-dir "$2/state" --socket "$sockets/ctl.sock" >"$2/summary.txt" 2>"$2/log.txt" &
  controller=$!
  trap 'kill $controller 2>/dev/null && wait $controller; rm -rf "$sockets"' EXIT
  until grep -qs 'State: ready' "$2/log.txt"; do
    kill -0 $controller 2>/dev/null || { cat "$2/log.txt"; exit 1; }
    sleep 0.2
  done
}

ctl() { "$STRESSLOOP" ctl --socket "$sockets/ctl.sock" "$@"; }

# Runs the loaded specimen's stroke, and names its result. If it fails, all that `ctl` said is shown.
stroke() {
  local said
  said=$(ctl start --wait) || { echo "$said"; exit 1; }
  grep 'Last result' <<<"$said"
}

# test_list LIST: a stroke for each row of a batch list.
test_list() {
  for _ in $(seq 2 "$(wc -l <"$1")"); do
    ctl next "$1" >/dev/null
    stroke
  done
}
