export interface ArraySize {
  width: number;
  height: number;
}

export interface Point {
  x: number;
  y: number;
}

/**
 * Cells stand at x = 1..width and y = 1..height. Pad tiles ring them, numbered anticlockwise from the left end of the
 * bottom edge.
 */
export class Grid implements ArraySize {
  readonly width: number;
  readonly height: number;
  readonly tileCount: number;
  readonly ringLength: number;
  readonly padCount: number;

  constructor(
    { width, height }: ArraySize,
    readonly padsPerTile: number,
  ) {
    this.width = width;
    this.height = height;
    this.tileCount = width * height;
    this.ringLength = 2 * (width + height);
    this.padCount = this.ringLength * padsPerTile;
  }

  tileAt(x: number, y: number): number {
    return (y - 1) * this.width + x - 1;
  }

  tilePoint(tile: number): Point {
    return { x: (tile % this.width) + 1, y: Math.floor(tile / this.width) + 1 };
  }

  tileName(tile: number): string {
    return pointName(this.tilePoint(tile));
  }

  padPoint(pad: number): Point {
    const { width, height } = this;
    const position = Math.floor(pad / this.padsPerTile);
    if (position < width) return { x: position + 1, y: 0 };
    if (position < width + height) return { x: width + 1, y: position - width + 1 };
    if (position < 2 * width + height) return { x: 2 * width + height - position, y: height + 1 };
    return { x: 0, y: this.ringLength - position };
  }
}

export function pointName({ x, y }: Point): string {
  return `X${x}Y${y}`;
}
