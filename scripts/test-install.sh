#!/usr/bin/env bash
# Installs the package as a user would, from a tarball and from the git repository, and runs it outside the checkout.
set -euo pipefail
checkout=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

tarball=$(cd "$checkout" && npm pack --silent --pack-destination "$work")
for source in "$work/$tarball" "git+file://$checkout"; do
  cd "$(mktemp -d -p "$work")"
  echo '{ "type": "module" }' > package.json
  npm install --silent "$source"
  cp node_modules/limen/examples/counter.v .
  npx --no limen run counter.v --arch fptla --out result
  npx --no limen verify counter.v result/design.bit
  if [ "$(node --print 'parseInt(process.versions.node)')" -ge 24 ]; then
    cp "$checkout/test/samples/cases/verilog/package_import.sv" .
    npx --no limen synth package_import.sv --effort fast -o package_import.th
  fi
  npx --no limen sweep node_modules/limen/flows/elements.yaml --shard 1/100 --out sweep
  node --input-type=module -e "import { loadTarget } from 'limen'; loadTarget('lut4');"
done
