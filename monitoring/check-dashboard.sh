#!/bin/sh
# Checks a dashboard, by default once-dashboard.json, against the types that Grafana publishes as @grafana/schema.
# Needs Node.js and npm, and installs into a temporary folder.
set -eu

dashboard=$(cat "${1:-$(dirname "$0")/once-dashboard.json}")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
npm install --prefix . --silent --ignore-scripts --no-audit --no-fund --no-package-lock \
  @grafana/schema@13.2.3 typescript@5.9.3

panels=@grafana/schema/dist/esm/raw/composable
cat > dashboard.ts <<TYPES
import type { Dashboard, FieldConfig, GraphFieldConfig, Panel } from '@grafana/schema';
import type { Options as Stat } from '$panels/stat/panelcfg/x/StatPanelCfg_types.gen';
import type { Options as Table } from '$panels/table/panelcfg/x/TablePanelCfg_types.gen';
import type { Options as TimeSeries } from '$panels/timeseries/panelcfg/x/TimeSeriesPanelCfg_types.gen';

// JSON holds an enum's value, not its member.
type Json<T> = T extends string ? \`\${T}\` : T extends object ? { [K in keyof T]: Json<T[K]> } : T;
// Grafana fills in the options that a panel leaves out.
type Of<Type, Options, Custom> = Omit<Panel, 'type' | 'options' | 'fieldConfig'> & {
  type: Type;
  options: Partial<Options>;
  fieldConfig: {
    defaults: Omit<FieldConfig, 'custom'> & { custom?: Custom };
    overrides: NonNullable<Panel['fieldConfig']>['overrides'];
  };
};
type Panels = Of<'stat', Stat, never> | Of<'table', Table, never> | Of<'timeseries', TimeSeries, GraphFieldConfig>;

export const dashboard: Json<Omit<Dashboard, 'panels'> & { panels: Panels[] }> = $dashboard;
TYPES

node_modules/.bin/tsc --noEmit --strict --skipLibCheck --target es2022 --module preserve dashboard.ts
echo "The dashboard fits Grafana's schema."
