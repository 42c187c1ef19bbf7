export interface Theme {
  readonly paper: string;
  readonly ink: string;
  readonly faint: string;
  readonly grid: string;
  readonly line: string;
}

export const THEMES: Readonly<Record<"light" | "dark", Theme>> = {
  light: { paper: "#ffffff", ink: "#1c2128", faint: "#57606a", grid: "#e4e7eb", line: "#1f62a8" },
  dark: { paper: "#161b22", ink: "#e6edf3", faint: "#a5afba", grid: "#2d343d", line: "#6cb6ff" },
};

/** In CSS pixels, as are all lengths. */
export const FONT = { title: 18, remarks: 14, label: 15, tick: 13 } as const;
export const TICK_LENGTH = 5;
/** Pixels of a raster for each CSS pixel. */
export const DENSITY = 2;

export interface Box {
  readonly x: number;
  readonly y: number;
  readonly width: number;
  readonly height: number;
}
