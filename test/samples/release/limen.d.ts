import { z } from 'zod';

interface ArraySize {
	width: number;
	height: number;
}
interface Point {
	x: number;
	y: number;
}
declare class Grid implements ArraySize {
	readonly padsPerTile: number;
	readonly width: number;
	readonly height: number;
	readonly tileCount: number;
	readonly ringLength: number;
	readonly padCount: number;
	constructor({ width, height }: ArraySize, padsPerTile: number);
	tileAt(x: number, y: number): number;
	tilePoint(tile: number): Point;
	tileName(tile: number): string;
	padPoint(pad: number): Point;
}
type Bit = 0 | 1;
interface PackedLists {
	start: Int32Array;
	items: Int32Array;
}
type Literal = number;
declare class Aig {
	readonly inputCount: number;
	/** The two fan-in literals of node `n` stand at `2n` and `2n + 1`. */
	fanins: Int32Array;
	nodeCount: number;
	private slots;
	constructor(inputCount: number);
	get andCount(): number;
	input(index: number): Literal;
	inputs(): Literal[];
	isAnd(node: number): boolean;
	and(first: Literal, second: Literal): Literal;
	or(first: Literal, second: Literal): Literal;
	xor(first: Literal, second: Literal): Literal;
	mux(select: Literal, whenLow: Literal, whenHigh: Literal): Literal;
	/** A balanced tree. */
	andAll(literals: readonly Literal[]): Literal;
	orAll(literals: readonly Literal[]): Literal;
	/** Which nodes the roots depend on. */
	cone(roots: readonly Literal[]): Uint8Array;
	/** Copies the cone of `roots` from another graph, with its inputs replaced, and returns the copied roots. */
	copyFrom(source: Aig, inputs: ArrayLike<Literal>, roots: readonly Literal[]): Literal[];
	/** Evaluates 32 patterns at once. `values` has a word per node, with those of the inputs filled in. */
	simulate(values: Int32Array): void;
	private slotOf;
	private rehash;
}
/**
 * An immutable Boolean function. Row `r` is its value when variable `i` is bit `i` of `r`.
 * A table of fewer than five variables repeats to fill its one word.
 */
export declare class TruthTable {
	readonly variables: number;
	readonly words: Int32Array;
	static readonly MOST_VARIABLES = 16;
	private cachedKey;
	private cachedHash;
	constructor(variables: number, words: Int32Array);
	static fromWords(variables: number, wordAt: (word: number) => number): TruthTable;
	static fromRows(variables: number, valueAt: (row: number) => boolean | number): TruthTable;
	static constant(variables: number, value: boolean | number): TruthTable;
	static variable(variables: number, variable: number): TruthTable;
	/** Equal exactly for equal tables. */
	get key(): string;
	hash(): number;
	get(row: number): number;
	/** The function of 32 sets of values at once, given as a word for each variable. */
	evaluate(values: ArrayLike<number>): number;
	not(): TruthTable;
	and(other: TruthTable): TruthTable;
	andNot(other: TruthTable): TruthTable;
	or(other: TruthTable): TruthTable;
	xor(other: TruthTable): TruthTable;
	equals(other: TruthTable): boolean;
	isConstant(value: boolean | number): boolean;
	countOnes(): number;
	/** The function with one variable fixed; it keeps its number of variables. */
	cofactor(variable: number, value: boolean | number): TruthTable;
	private cofactorWord;
	/** Bit 0 is set if raising the variable can raise the function, bit 1 if it can lower it. */
	influence(variable: number): number;
	support(): number[];
	/** Whether a cofactor depends on more than `most` variables; quicker than making it. */
	cofactorSupportExceeds(variable: number, value: number, most: number): boolean;
	/** The function with each variable in `mask` inverted. */
	flip(mask: number): TruthTable;
	/**
	 * A table over `variables` variables, in which this one's variable `i` has become `positions[i]`. Positions may
	 * repeat.
	 */
	remap(variables: number, positions: ArrayLike<number>): TruthTable;
	/** The function of just the given variables, in that order, with the others at 0. */
	select(kept: readonly number[]): TruthTable;
	/**
	 * `remap` for variables that keep their order and move to the set bits of `mask`. It writes the words into `target`,
	 * and allocates nothing.
	 */
	spreadInto(target: Int32Array, variables: number, mask: number): void;
	/** Hexadecimal, highest row first. */
	toString(): string;
}
interface Weights {
	weights: number[];
	threshold: number;
	/** Further terms, each on the AND of several inputs, given by their places. */
	products?: {
		inputs: number[];
		weight: number;
	}[];
}
export interface ThresholdGate extends Weights {
	fanins: number[];
	name?: string;
}
export type ThresholdNetwork = Netlist<ThresholdGate>;
interface NetworkFigures {
	gates: number;
	depth: number;
	wires: number;
	weights: number;
}
interface DesignRegister {
	name: string;
	next: Literal;
	/** Absent if the source states none; the register then starts at 0. */
	initial?: Bit;
}
/** A synchronous circuit with one implicit clock. The graph's inputs are the design's inputs, then its registers. */
export interface Design {
	name: string;
	aig: Aig;
	inputs: string[];
	outputs: {
		name: string;
		literal: Literal;
	}[];
	registers: DesignRegister[];
	/** The gates as the source wrote them, if it is a netlist of narrow gates. */
	asWritten?: () => Netlist | undefined;
	/** The gates, if the design was read as a threshold network. */
	network?: ThresholdNetwork;
}
interface Wired {
	fanins: number[];
}
interface Gate extends Wired {
	table: TruthTable;
	name?: string;
}
interface Port {
	name: string;
	signal: number;
}
interface Netlist<Node extends Wired = Gate> {
	name: string;
	inputs: string[];
	registers: {
		name: string;
		next: number;
		initial?: Bit;
	}[];
	gates: Node[];
	outputs: Port[];
}
interface Cell extends Gate {
	registered: boolean;
	initial: Bit;
	/** In an array that changes its configuration every cycle, the context in which this cell computes. */
	context?: number;
}
/** The design's cycle k starts in array cycle k x interval, and its outputs stand `latency` cycles later. */
export interface Pipeline {
	latency: number;
	interval: number;
	/** How many of the first results may be anything. */
	warmup: number;
}
interface RegisterTap {
	name: string;
	signal: number;
	cycle: number;
}
/** What an array holds. Signals are numbered: inputs, then cells, in any order. */
export interface CellNetlist {
	name: string;
	inputs: string[];
	cells: Cell[];
	outputs: Port[];
	pipeline: Pipeline;
	taps: RegisterTap[];
}
/**
 * How far a design is from the one it stands for. A rate is the share of uniform vectors on which any output or next
 * state is wrong.
 */
export interface Approximation {
	/** The rate that was allowed. */
	bound: number;
	measuredRate: number;
	/** The true rate is at most this, at `confidence`. */
	upperRate: number;
	/** 1 if the rate is exact. */
	confidence: number;
	/** 0 if nothing was changed, so that nothing needed measuring. */
	vectors: number;
	exact: boolean;
}
interface SourceLocation {
	file?: string;
	line?: number;
}
/** A file, option or argument is at fault. The command line exits with status 2. */
export declare class InputError extends Error {
	readonly name = "InputError";
	readonly file?: string;
	readonly line?: number;
	constructor(cause: string, location?: SourceLocation);
}
/** The input is sound and the answer is no: it does not fit, route or prove. The command line exits with status 1. */
export declare class InfeasibleError extends Error {
	readonly name = "InfeasibleError";
}
declare const architectureShape: {
	format: z.ZodLiteral<1>;
	name: z.ZodString;
	description: z.ZodDefault<z.ZodString>;
	/** A shipped device's name, or a file beside the architecture's. */
	device: z.ZodString;
	routing: z.ZodPrefault<z.ZodObject<{
		wireLengths: z.ZodDefault<z.ZodArray<z.ZodInt>>;
		switchPattern: z.ZodDefault<z.ZodEnum<{
			wilton: "wilton";
			subset: "subset";
			universal: "universal";
		}>>;
		fs: z.ZodDefault<z.ZodInt>;
		fcIn: z.ZodDefault<z.ZodNumber>;
		fcOut: z.ZodDefault<z.ZodNumber>;
	}, z.core.$strict>>;
	pads: z.ZodPrefault<z.ZodObject<{
		perTile: z.ZodDefault<z.ZodInt>;
	}, z.core.$strict>>;
	/** With several contexts the configuration changes every cycle. `auto` gives each level of logic its own. */
	reconfiguration: z.ZodPrefault<z.ZodObject<{
		contexts: z.ZodDefault<z.ZodUnion<readonly [
			z.ZodInt,
			z.ZodLiteral<"auto">
		]>>;
	}, z.core.$strict>>;
	/** For cells whose register is optional. `best` tries each useful count, and keeps the least energy-delay product. */
	pipelining: z.ZodPrefault<z.ZodObject<{
		stages: z.ZodDefault<z.ZodUnion<readonly [
			z.ZodInt,
			z.ZodLiteral<"best">
		]>>;
	}, z.core.$strict>>;
	mapping: z.ZodPrefault<z.ZodObject<{
		countBuffers: z.ZodDefault<z.ZodBoolean>;
	}, z.core.$strict>>;
};
type Architecture = z.output<z.ZodObject<typeof architectureShape>> & {
	/** The family's name, and the parameters that it defines. */
	cell: {
		family: string;
	} & Record<string, unknown>;
};
/** A number with its source. */
export interface Quantity {
	value: number;
	source: "published" | "derived" | "simulated" | "assumed";
	/** Where it was published, how it was derived or simulated, or why it was assumed. */
	note: string;
	/** What is plausible for an assumed number, or for a simulated one over what the simulation assumed. */
	range?: [
		number,
		number
	];
}
export declare const quantity: z.ZodType<Quantity, unknown, z.core.$ZodTypeInternals<Quantity, unknown>>;
type Figures = Record<string, unknown>;
declare const deviceShape: {
	format: z.ZodLiteral<1>;
	name: z.ZodString;
	description: z.ZodDefault<z.ZodString>;
	/** The cell family whose figures `cell` holds. */
	family: z.ZodString;
	/** Shown beside every figure, since figures on different processes do not compare directly. */
	process: z.ZodString;
	nodeNm: z.ZodOptional<z.ZodNumber>;
	routing: z.ZodObject<{
		wireDelayPs: z.ZodType<Quantity, unknown, z.core.$ZodTypeInternals<Quantity, unknown>>;
		extraTileDelayPs: z.ZodType<Quantity, unknown, z.core.$ZodTypeInternals<Quantity, unknown>>;
		inputDelayPs: z.ZodType<Quantity, unknown, z.core.$ZodTypeInternals<Quantity, unknown>>;
		wireEnergyFj: z.ZodType<Quantity, unknown, z.core.$ZodTypeInternals<Quantity, unknown>>;
		inputEnergyFj: z.ZodType<Quantity, unknown, z.core.$ZodTypeInternals<Quantity, unknown>>;
		multiplexerInputAreaUm2: z.ZodType<Quantity, unknown, z.core.$ZodTypeInternals<Quantity, unknown>>;
		driverAreaUm2: z.ZodType<Quantity, unknown, z.core.$ZodTypeInternals<Quantity, unknown>>;
		leakageNwPerUm2: z.ZodType<Quantity, unknown, z.core.$ZodTypeInternals<Quantity, unknown>>;
	}, z.core.$strict>;
	memory: z.ZodObject<{
		bitAreaUm2: z.ZodType<Quantity, unknown, z.core.$ZodTypeInternals<Quantity, unknown>>;
		bitLeakageNw: z.ZodType<Quantity, unknown, z.core.$ZodTypeInternals<Quantity, unknown>>;
	}, z.core.$strict>;
	/** What each bit costs beyond its storage when the array changes context every cycle. */
	contexts: z.ZodOptional<z.ZodObject<{
		bitSelectAreaUm2: z.ZodType<Quantity, unknown, z.core.$ZodTypeInternals<Quantity, unknown>>;
		bitSwitchEnergyFj: z.ZodType<Quantity, unknown, z.core.$ZodTypeInternals<Quantity, unknown>>;
	}, z.core.$strict>>;
	clock: z.ZodObject<{
		tileEnergyFj: z.ZodType<Quantity, unknown, z.core.$ZodTypeInternals<Quantity, unknown>>;
		tileAreaUm2: z.ZodType<Quantity, unknown, z.core.$ZodTypeInternals<Quantity, unknown>>;
	}, z.core.$strict>;
};
type Device = z.output<z.ZodObject<typeof deviceShape>> & {
	cell: Figures;
};
interface Phasing {
	fixed: number;
	inverted: number;
}
interface GateLibrary {
	mostInputs: number;
	/** Set if only unate functions fit, which spares the mapper most cuts. */
	unate?: boolean;
	/** The price of one cell for the function, or nothing if no cell computes it. */
	cost(table: TruthTable): number | undefined;
	/** Only for cells that cannot invert any input they like: every way to make the function fit. */
	phasings?(table: TruthTable): Phasing[];
}
interface Conditions {
	/** By default the device's own. */
	supplyV?: number;
	temperatureC: number;
	ageYears: number;
	/** Multiplies every spread: 1 is the device as described, and 0 is no variation. */
	mismatch: number;
}
interface Margin {
	nominal: number;
	slopes: Float64Array;
}
interface VariationModel {
	parameterCount: number;
	/** While all of these stay positive, the output for this pattern of pin values is the intended one. */
	margins(control: ArrayLike<number>, pins: number): Margin[];
	output(control: ArrayLike<number>, pins: number, parameters: Float64Array): Bit;
	/** The cell's delay, over that of its device file. */
	delayFactor(control: ArrayLike<number>, parameters: Float64Array): number;
	/** For a programmable cell: the margins of every setting. If one fails, the cell is altered. */
	allMargins?(): Margin[];
}
interface CircuitOptions {
	conditions: Conditions;
	/** A standard normal value for each device in turn; always 0 for the nominal circuit. */
	draw: () => number;
	/** One gate of a cell that has several, in place of the whole. */
	part?: string;
}
interface Circuit {
	lines: string[];
	modelCard?: string;
	highV: number;
	periodPs: number;
	/** From the start of a cycle: when the first clock is half way up, and when that cycle's output is read. */
	edgePs: number;
	samplePs: number;
	/** The voltage sources whose energy counts, each named after the node that it drives. */
	supplies: string[];
	/** Inner nodes worth plotting. */
	probes: string[];
	/** For a part: what it should compute of its pins. */
	table?: TruthTable;
	/** The device's figures that a measurement stands for, by their paths within `cell`. */
	figuresFrom(measured: {
		delayPs: number;
		energyFj: number;
	}): Record<string, number>;
}
/** One way to build a function in a cell, with the choice of pins left to the router. */
export interface CellMatch {
	/**
	 * One entry for each pin that carries a signal; a weight repeats its variable. `pins` has a bit for each pin that will
	 * do.
	 */
	connections: {
		variable: number;
		pins: number;
	}[];
	/** The cell's settings once each connection has a pin of its own. */
	configure(pins: readonly number[]): CellSetting;
}
export interface CellSetting {
	control: Bit[];
	/** The constant on each pin, where it carries no signal. */
	ties: Bit[];
}
/** What a configured cell costs. Its area and leakage leave out the configuration memory. */
export interface CellFigures {
	areaUm2: number;
	leakageNw: number;
	/** From the pins to the output, or to the register if there is one in use. */
	delayPs: number;
	setupPs: number;
	clockToOutputPs: number;
	/** For each change on one pin. */
	inputEnergyFj: number;
	/** For each clock cycle in which the register is in use. */
	clockEnergyFj: number;
	/** Drawn for as long as the cell is in use, so that a slower clock costs more energy. */
	biasUw?: number;
}
interface InnerGate {
	name: string;
	/** The phase of the cycle in which it evaluates, from 0. */
	stage: number;
	inputs: ({
		pin: number;
	} | {
		gate: number;
	} | {
		control: number;
	})[];
	table: TruthTable;
}
interface Branch {
	/** The pins that switch it; none for a part of the threshold. */
	gates: string[];
	/** Whether it pulls the output to 1 or to 0. */
	side: "positive" | "negative";
	series: number;
	/** Of each transistor, in unit widths. */
	width: number;
}
/** The cell of one architecture: a family with its parameters fixed. */
export interface CellType<Figures = unknown> extends GateLibrary {
	pinCount: number;
	/** By default `p0`, `p1`, .... */
	pinNames?: string[];
	controlBits: number;
	/** A cell that always registers its output makes a nanopipelined array. */
	register: "always" | "optional";
	/**
	 * For a cell that is a pipeline of its own, on several clocks. Its output holds for one phase and then returns to 0,
	 * so its delay and that of its wires must fit one phase. The last gate drives the output.
	 */
	phased?: {
		phases: number;
		gates: InnerGate[];
	};
	/** The control bits only record how the cell is made, and need no memory. */
	fixedAtFabrication?: boolean;
	/** For a cell whose weights are transistor sizes. */
	transistors?(control: ArrayLike<number>): Branch[];
	/** Defined exactly where `cost` is. */
	match(table: TruthTable): CellMatch | undefined;
	/** Every way to build a function, leanest first, where some have wider margins than `match`. */
	allMatches?(table: TruthTable): CellMatch[];
	/** Nothing if the device has no figures for it. */
	variation?(figures: Figures, conditions: Conditions): VariationModel | undefined;
	circuit?(figures: Figures, control: ArrayLike<number>, options: CircuitOptions): Circuit | undefined;
	/** The output for 32 sets of pin values at once. */
	evaluate(control: ArrayLike<number>, pins: ArrayLike<number>): number;
	/** Verilog-2005 module items that drive the wire `value` from the vectors `control` and `pin`. */
	verilog(): string;
	/** The setting in a few words, for people. */
	describe(control: ArrayLike<number>): string;
	/** `figures` is the device's `cell` section. An unused cell has all its control bits at 0. */
	figures(figures: Figures, control: ArrayLike<number>): CellFigures;
}
export interface CellFamily<Parameters extends z.ZodRawShape = z.ZodRawShape, Figures extends z.ZodType = z.ZodType> {
	name: string;
	/** The keys of an architecture's `cell` section, beside `family`. */
	parameters: Parameters;
	/** The schema of a device's `cell` section. */
	figures: Figures;
	create(parameters: z.output<z.ZodObject<Parameters>>, figures: z.output<Figures>): CellType<z.output<Figures>>;
}
/** Only ties the types of a family's parts together. */
export declare function defineFamily<Parameters extends z.ZodRawShape, Figures extends z.ZodType>(family: CellFamily<Parameters, Figures>): CellFamily;
/** An architecture with its device and its cell: all that a run needs to know about the hardware. */
export interface Target {
	architecture: Architecture;
	device: Device;
	cell: CellType;
}
/** Dotted paths into the architecture or, behind `device.`, into the device, with their new values. */
export type Overrides = Readonly<Record<string, unknown>>;
/** Loads an architecture, by shipped name or path, and the device that it names. */
export declare function loadTarget(nameOrPath: string, overrides?: Overrides): Target;
interface Wire {
	/** The switch box at its start. Box (x, y) is the upper right corner of tile (x, y). */
	from: Point;
	to: Point;
	heading: number;
	/** Among the tracks of its heading. */
	track: number;
	length: number;
}
declare class RoutingGraph {
	readonly grid: Grid;
	readonly channelWidth: number;
	readonly pinCount: number;
	private readonly routing;
	readonly firstInputPad: number;
	readonly firstWire: number;
	readonly firstPin: number;
	readonly firstOutputPad: number;
	readonly nodeCount: number;
	readonly fanins: PackedLists;
	/** Five numbers for each wire: the x and y of its start, its heading, its track and its length. */
	readonly wireData: Int16Array;
	private readonly tracks;
	/** The wire on each track that leaves each switch box in each heading, whether it starts there or passes through. */
	private readonly leaving;
	constructor(grid: Grid, channelWidth: number, pinCount: number, routing: Architecture["routing"]);
	pinNode(tile: number, pin: number): number;
	wireLength(node: number): number;
	wire(node: number): Wire;
	/** Such as `X3Y2.E4`, `X3Y2.IN0`, `X3Y2.OUT` or `X0Y1.PADIN37`. */
	nodeName(node: number): string;
	private slot;
	private inside;
	private layWires;
	/** The wires that start at a switch box with the given heading. */
	private starting;
	private connectSwitchBoxes;
	private connectTiles;
}
interface FabricShape extends ArraySize {
	channelWidth: number;
	contexts: number;
}
declare class Fabric {
	readonly target: Target;
	readonly shape: FabricShape;
	readonly graph: RoutingGraph;
	readonly grid: Grid;
	readonly bitsPerTile: number;
	/** Where the family's control bits start within a tile's. */
	readonly controlOffset: number;
	readonly bitsPerContext: number;
	readonly bitCount: number;
	/** Those that need memory: all but the ones that record how a cell is made. */
	readonly memoryBits: number;
	/** Node `n`'s selection lies from `selectionStart[n]` up to `selectionStart[n + 1]`. */
	readonly selectionStart: Int32Array;
	constructor(target: Target, shape: FabricShape);
	/**
	 * Selection 0 is the constant 0 and, for a pin or pad, 1 is the constant 1. The fan-ins follow; past them is 0 again.
	 */
	constantsOf(node: number): number;
	tileStart(context: number, tile: number): number;
	readSelection(bits: Uint8Array, context: number, node: number): number;
	writeSelection(bits: Uint8Array, context: number, node: number, selection: number): void;
	/** The node that a selection picks, or -1 for a constant. */
	selectedNode(node: number, selection: number): number;
}
interface PadAssignment {
	name: string;
	pad: number;
}
/** A configured array, with all that is needed to run it. */
export interface Bitstream {
	design: string;
	fabric: Fabric;
	inputs: PadAssignment[];
	outputs: PadAssignment[];
	pipeline: Pipeline;
	/** Where the design's registers stand. These are hints to the prover, which trusts none of them. */
	registers: {
		name: string;
		tile: number;
		cycle: number;
	}[];
	/** One byte for each configuration bit. */
	bits: Uint8Array;
}
export declare function serializeBitstream(bitstream: Bitstream): Uint8Array;
export declare function parseBitstream(raw: Uint8Array, file?: string): Bitstream;
/** One made array: the tiles that differ from the design. */
export interface Chip {
	size?: ArraySize;
	conditions: Conditions;
	/** A tile without parameters is dead. One with them is altered, and has the function that they give. */
	defects: (Point & {
		parameters?: Float64Array;
		location?: SourceLocation;
	})[];
}
interface Connection {
	/** A signal of the netlist, `TIED_LOW` or `TIED_HIGH`. */
	signal: number;
	/** The wires on the way, from the pin back to the source. */
	wires: number[];
}
interface ConfiguredCell {
	tile: number;
	context: number;
	control: Uint8Array;
	pins: Connection[];
}
/** What the bits of a bitstream do. */
export interface DecodedArray {
	bitstream: Bitstream;
	/** A cell for each tile in use, in each context. A cell's fan-ins are the distinct signals on its pins. */
	netlist: CellNetlist;
	/** Beside `netlist.cells`. An output pad tied to a constant adds a cell at the end of those, with no entry here. */
	cells: ConfiguredCell[];
	/** For each context, what reaches each output. */
	outputs: Connection[][];
}
/**
 * Reads a bitstream back by following each multiplexer to its source. It knows nothing of how the bits were made. On a
 * given chip, altered cells compute what they do there, and dead ones give 0.
 */
export declare function decode(bitstream: Bitstream, chip?: Chip): DecodedArray;
interface PathStep {
	/** A port's name, or a tile's. */
	from: string;
	to: string;
	wires: number;
	routingPs: number;
	/** When the signal reaches `to`, from the clock edge. */
	arrivalPs: number;
}
interface ArrayTiming {
	periodPs: number;
	criticalPath: PathStep[];
	/** The routes along that path, and the context in which it lies. */
	criticalLinks: Connection[];
	criticalContext: number;
}
type AreaBreakdown = Record<"logic" | "buffers" | "unused" | "routing" | "clock" | "memory", number>;
type EnergyBreakdown = Record<"logic" | "buffers" | "routing" | "clock" | "memory" | "leakage", number>;
interface Figures$1 extends ArrayTiming {
	areaUm2: number;
	energyFj: number;
	leakageNw: number;
	breakdown: {
		areaUm2: AreaBreakdown;
		energyFj: EnergyBreakdown;
	};
}
type Metric = "periodPs" | "areaUm2" | "energyFj" | "leakageNw";
interface Uncertainty {
	/** The share of it that is lost when they are all 0. */
	share: number;
	/** The figure with all of them at the low end of their range, and at the high end. */
	range: [
		number,
		number
	];
}
interface ArrayCost extends Figures$1 {
	wirelength: number;
	assumed: Record<Metric, Uncertainty>;
}
type Interval = [
	low: number,
	high: number
];
export interface YieldReport {
	conditions: Conditions;
	trials: number;
	method: "plain" | "importance";
	/** The share of cells that keep their function, and of chips on which all do. */
	cellYield: number;
	circuitYield: number;
	/** One less each of those, with all their digits. */
	cellFailureRate: number;
	circuitFailureRate: number;
	/** The share of results with a wrong output, over all chips. */
	outputErrorRate: number;
	/** At 95% confidence. */
	intervals: Record<"cellYield" | "circuitYield" | "cellFailureRate" | "circuitFailureRate" | "outputErrorRate", Interval>;
	periodPs: {
		mean: number;
		deviation: number;
		median: number;
		percentile99: number;
	};
	weakestCells: {
		tile: string;
		failureRate: number;
		setting: string;
	}[];
}
export interface YieldResult {
	report: YieldReport;
	/** For each cell. */
	failureRates: number[];
	periodsPs: number[];
}
/** The content of `report.json`. The optional fields are absent if the run stops before they are known. */
export interface RunReport extends Partial<Pick<ArrayCost, "wirelength" | "periodPs" | "areaUm2" | "energyFj" | "leakageNw" | "assumed">> {
	format: 1;
	design: string;
	arch: string;
	device: string;
	process: string;
	nodeNm?: number;
	seed: number;
	/** Over all contexts. `widest` is the most in any one context of a folded array. */
	cells: {
		logic: number;
		buffers: number;
		total: number;
		widest?: number;
	};
	/** Unit transistors in the weights, where those are transistor sizes. */
	transistors?: {
		logic: number;
		buffers: number;
	};
	depth: number;
	pipeline: Pipeline;
	array?: ArraySize & {
		contexts: number;
		pads: number;
		channelWidth?: number;
		leastChannelWidth?: number;
		configBits?: number;
		memoryBits?: number;
		cellControlBits?: number;
	};
	pins?: Record<"inputs" | "outputs", Record<string, number>>;
	/** On a particular chip: its dead and altered tiles, and how many of the altered ones hold a cell. */
	defects?: {
		tiles: number;
		used: number;
	};
	/** In a comparison or sweep that asks for it. */
	variation?: YieldReport;
	activity?: number;
	breakdown?: Figures$1["breakdown"];
	criticalPath?: PathStep[];
	verified: "proved" | "simulated" | "approximate";
	/**
	 * If an error rate was given. `proved` says that the result was proved equal to the approximate design, and the rate's
	 * reference to the design as read.
	 */
	approximation?: Approximation & {
		proved: boolean;
	};
	cpuSeconds: {
		map: number;
		place?: number;
		route?: number;
		prove: number;
		total: number;
	};
}
/**
 * The fewest spare cells with which `cells` good ones are found with the target probability (Kulkarni, 2015, Equation
 * 5.1). The sum is over the number of bad cells met before the last good one, which is the same event.
 */
export declare function sparesNeeded(cells: number, cellYield: number, targetYield: number): number;
export declare function randomVectors(inputCount: number, count: number, seed: number): Bit[][];
/**
 * Runs an array from reset, one vector for each of the design's cycles, and returns the outputs that belong to each.
 */
export declare function simulateVectors(array: CellNetlist, vectors: readonly (readonly Bit[])[]): Bit[][];
/** Makes a family available to architectures and bitstreams by its name. */
export declare function registerFamily(family: CellFamily): void;
type HybridCost = "power" | "area";
export interface Progress {
	stage: string;
	/** From 0 to 1. */
	fraction: number;
}
/** What every long stage accepts. */
export interface StageControl {
	onProgress?: (progress: Progress) => void;
	signal?: AbortSignal;
}
export type Effort = "fast" | "normal" | "high";
type ClockGoal = "slack" | "hold";
export interface DesignFigures {
	areaUm2: number;
	/** Dynamic power and leakage together. */
	powerUw: number;
	periodPs: number;
	/** With the clock. */
	dynamicUw: number;
	clockUw: number;
	leakageUw: number;
	/** Of the dynamic power from cycle to cycle. */
	spread: {
		deviationUw: number;
		leastUw: number;
		greatestUw: number;
	};
	/** Absent where no path is checked. */
	setupSlackPs?: number;
	holdSlackPs?: number;
	cells: {
		gates: number;
		holdBuffers: number;
		flipFlops: number;
		kvffs: number;
		pnands: number;
	};
	/** How many of each cell. */
	usage: Record<string, number>;
}
export interface HybridReport {
	format: 1;
	design: string;
	library: string;
	cost: HybridCost;
	seed: number;
	conditions: {
		activity: number;
		cycles: number;
		skewPs: number;
		inputDelayPs: number;
		outputDelayPs: number;
	};
	baseline: DesignFigures;
	hybrid: DesignFigures;
	localClocks?: {
		goal: ClockGoal;
		/** Whether the integer program was solved to the end. */
		optimal: boolean;
		/** The hybrid on the global clock alone. */
		without: DesignFigures;
		links: {
			source: string;
			sink: string;
			lengthUm: number;
		}[];
		/** Pairs that can deadlock at power-up. */
		deadlocks: {
			source: string;
			sink: string;
		}[];
	};
	placement: {
		sideUm: number;
		wirelengthUm: number;
	};
	/** What the figures of the KVFF and the PNANDs rest on, beside the published ratios. */
	assumed: string[];
	verified: "proved" | "simulated";
}
export interface HybridOptions extends StageControl {
	/** A Liberty file. By default Limen's own 65 nm library. */
	liberty?: string;
	/** By default the least that the baseline reaches. */
	periodPs?: number;
	/** @default 'power' */
	cost?: HybridCost;
	/** No PNANDs. @default false */
	kvffOnly?: boolean;
	/** What local clocks are chosen for. By default there are none. */
	localClocks?: ClockGoal;
	/** The most registers that one may clock. @default 4 */
	clockFanout?: number;
	/** The longest local clock wire. By default 25 times the pitch of the cells. */
	clockReachUm?: number;
	/** Added to every hold time. By default a quarter of a flip-flop's delay. */
	skewPs?: number;
	/** The probability that an input changes in a cycle. @default 0.2 */
	activity?: number;
	/** Simulated for power. @default 256 */
	cycles?: number;
	/** @default 1 */
	seed?: number;
	/** @default 'normal' */
	effort?: Effort;
}
export interface HybridResult {
	report: HybridReport;
	warnings: string[];
	/** The netlists, models and constraints, by file name. */
	files: Map<string, string>;
}
/** `hybridize` with its result as text, which is the form that the library keeps from release to release. */
declare function hybridizeToFiles(design: Design, options?: HybridOptions): Promise<HybridResult>;
/** A function with a name for each variable. */
export interface NamedFunction {
	names: string[];
	table: TruthTable;
}
/**
 * Reads an expression, a `0x` truth table with its highest row first, or a gate `[2,1,1;2]`. Tables and gates name
 * their variables a, b, c, ....
 */
export declare function parseFunction(text: string): NamedFunction;
export type CellAnswer = {
	found: true;
	arch: string;
	cost: number;
	/** A variable's name, `0` or `1` for each pin. */
	pins: Record<string, string>;
	control: Bit[];
	setting: string;
} | {
	found: false;
	arch: string;
	reason: string;
};
/** How one cell of an architecture is wired and set to compute a function. */
export declare function identifyCell({ names, table }: NamedFunction, { cell, architecture }: Target): CellAnswer;
interface GateModel {
	/** The most inputs in a product. */
	order: number;
	/** The largest denominator. */
	fractions: number;
	/**
	 * If given, every component may be off by this share of itself and a tie is no answer (Mozaffari et al., 2018).
	 * If not, a sum that just reaches the threshold gives 1.
	 */
	deviation?: number;
	/**
	 * By how much a true row must pass the threshold, and a false one stay under it (Zhang et al.). Both default to the
	 * least that decides.
	 */
	onMargin?: number;
	offMargin?: number;
}
export interface IdentifyOptions extends Partial<GateModel> {
	/** Rows on which any value will do. */
	dontCare?: TruthTable;
	/** For rational gates without deviation: skip the integer program, and so the proof of minimality. @default false */
	fast?: boolean;
	/** For the integer program. @default 20 */
	seconds?: number;
}
export type GateReport = {
	found: true;
	inputs: string[];
	/** Unit transistors: for an integer gate without products, the sum of |w| and |T|. */
	cost: number;
	/** False if no cheaper gate has been ruled out. */
	minimal: boolean;
	inequality: string;
	/** Only for an integer gate without products. */
	weights?: number[];
	threshold?: number;
	/** A component without inputs is a part of the threshold. */
	components: {
		inputs: string[];
		numerator: number;
		denominator: number;
	}[];
} | {
	found: false;
	undecided: boolean;
	reason: string;
};
/** The cheapest single gate for a function, or the reason that there is none. */
export declare function identifyGate({ names, table }: NamedFunction, options?: IdentifyOptions): Promise<GateReport>;
interface ReadResult {
	design: Design;
	warnings: string[];
}
export interface ReadOptions {
	/** The top module of Verilog, or the top model of BLIF. */
	top?: string;
}
/** Reads a design, in the format that its extension names. Only Verilog may come in several files. */
export declare function readDesign(files: string | readonly string[], options?: ReadOptions): Promise<ReadResult>;
/** Reads a `.bit` file, or the FASM text of one. */
export declare function readBitstream(file: string): Bitstream;
export declare function readChip(file: string): Chip;
interface PinConstraint {
	name: string;
	pad: number;
	location?: SourceLocation;
}
export interface RunOptions extends StageControl {
	/** @default 1 */
	seed?: number;
	/** @default 'normal' */
	effort?: Effort;
	/** Cells, without the pad ring. By default the smallest square that fits. */
	size?: ArraySize;
	/** By default 1.3 times the least. */
	channelWidth?: number | "min";
	/** If false, a netlist whose gates all fit a cell is kept as it is. @default true */
	optimize?: boolean;
	stopAfter?: "map" | "place";
	/** Delay's weight against wire length in placement; 0 places for wire length alone. @default 0.6 */
	timingWeight?: number;
	/**
	 * Whether the placer may add up to 2% of buffers to a nanopipeline, on spare tiles, to shorten its period. @default
	 * true
	 */
	repeaters?: boolean;
	pins?: readonly PinConstraint[];
	/** The chip to place on. Its size is the array's, and the proof runs against its faults. */
	chip?: Chip;
	/** If false, the chip's altered cells are avoided like its dead ones. @default true */
	useAltered?: boolean;
	/** The probability that an input changes from one result to the next. @default 0.2 */
	activity?: number;
	/** @default 1000000 */
	maxCells?: number;
	/** Builds a smaller design that may be wrong on this share of uniform random vectors. */
	errorRate?: number;
	/** That `errorRate` holds, where it is not measured exactly. @default 0.99 */
	confidence?: number;
}
export interface RunResult {
	report: RunReport;
	warnings: string[];
	/** The cells as mapped and balanced. */
	netlist: CellNetlist;
	/** Absent if the run stopped early. */
	routed?: {
		bitstream: Bitstream;
		array: DecodedArray;
		cost: ArrayCost;
	};
}
/** Takes a design to a proved bitstream and its cost. Nothing is written. */
export declare function run(given: Design, target: Target, runOptions?: RunOptions): Promise<RunResult>;
type NetworkCost = "gates" | "weights" | "wires";
declare const PASS_NAMES: readonly [
	"collapse",
	"rewire",
	"redundancy",
	"dont-cares",
	"phases",
	"extract",
	"resub"
];
export type PassName = (typeof PASS_NAMES)[number];
export interface PassRecord {
	pass: PassName;
	/** After the pass. */
	gates: number;
	depth: number;
	wires: number;
	weights: number;
}
export interface SynthesisOptions extends StageControl {
	/** The most inputs of a gate, from 2 to 256. @default 6 */
	fanin?: number;
	/** @default 'gates' */
	cost?: NetworkCost;
	/** `depth` takes the fewest levels first, and then the least cost. @default 'area' */
	goal?: "area" | "depth";
	/** The most levels, for the goal `area`. */
	depth?: number;
	/** 2 allows gates with products of two inputs. @default 1 */
	order?: 1 | 2;
	/** Only gates that one majority of `fanin` inputs makes. @default false */
	majority?: boolean;
	/**
	 * If false, ABC is left out, and a threshold network is kept as it is unless `fanin` is given and it has a wider gate.
	 * @default true
	 */
	optimize?: boolean;
	/** Run in place of all optimisation after the first mapping. A threshold network that fits is then not mapped. */
	passes?: readonly PassName[];
	/** For the cost `weights`: count gates in positive form, and this much for each inverter. */
	inverterCost?: number;
	/** The network may be wrong on this share of uniform random vectors. */
	errorRate?: number;
	/** That `errorRate` holds, where it is not measured exactly. @default 0.99 */
	confidence?: number;
	/** @default 'normal' */
	effort?: Effort;
}
export interface SynthesisResult {
	network: ThresholdNetwork;
	report: NetworkFigures & {
		format: 1;
		design: string;
		fanin: number;
		cost: NetworkCost;
		goal: string;
		/** The sum of w and T with every gate in positive form, and the inverters that this form needs. */
		positiveWeights: number;
		inverters: number;
		passes: PassRecord[];
		verified: "proved" | "simulated" | "approximate";
		/** `proved` is of the exact network that the rate was measured against. */
		approximation?: Approximation & {
			proved: boolean;
		};
	};
	warnings: string[];
}
/** Turns a design into a threshold network, and proves it. Registers stay as they are. */
export declare function synthesize(design: Design, synthesisOptions?: SynthesisOptions): Promise<SynthesisResult>;
type DelayModel = "linear" | "loaded" | "fanin" | "unit";
export interface TimingOptions extends StageControl {
	/** A gate's delay: `linear` is 1 + 0.35 x fan-in, and `loaded` adds the fan-out. @default 'linear' */
	delay?: DelayModel;
	/** When inputs and registers settle, by name; the others do at 0. */
	arrivals?: Readonly<Record<string, number>>;
	/** How many paths to find. @default 1 */
	paths?: number;
	/** The budget of each SAT call. @default 100000 */
	conflicts?: number;
	/** The most inputs of a gate, for a design that is not yet a threshold network. @default 6 */
	fanin?: number;
}
export interface TruePath {
	delay: number;
	/** The output or register that the path ends at. */
	end: string;
	endKind: "output" | "register";
	/** From an input or register on, each with the value that it settles to, and when. */
	signals: {
		name: string;
		value: Bit;
		time: number;
	}[];
	/** A bit for each of the report's `sources`. */
	vector: string;
}
export interface TimingReport {
	format: 1;
	design: string;
	/** Whether the design was first mapped to threshold gates. */
	mapped: boolean;
	gates: number;
	delayModel: DelayModel;
	topologicalDelay: number;
	/** The delay of the longest true path found. */
	trueDelay: number;
	/** A proved bound, which equals `trueDelay` if the answer is exact. */
	trueDelayAtMost: number;
	/** Whether `paths` are proved to be the longest. If not, `limit` says why. */
	exact: boolean;
	limit?: string;
	/** The inputs, then the registers. */
	sources: string[];
	paths: TruePath[];
}
export interface TimingResult {
	report: TimingReport;
	warnings: string[];
}
/**
 * The longest true paths of a threshold network in floating mode (Tsai, Wang, Huang and Chen, 2013). Any other design
 * is mapped first.
 */
export declare function analyzeTiming(design: Design, timingOptions?: TimingOptions): Promise<TimingResult>;
export interface VaryOptions extends Partial<Conditions>, StageControl {
	/** @default 10000, or 1000 with importance sampling */
	trials?: number;
	/** @default 1 */
	seed?: number;
	/** Estimate each cell's failure rate by importance sampling, for rates too small to count. @default false */
	importance?: boolean;
	/** For the output error rate. By default 512 random ones. */
	vectors?: readonly (readonly Bit[])[];
	/** By default one for each core, if the work repays starting them. The result is the same for any number. */
	workers?: number;
}
/** Samples chips of a configured array. */
export declare function vary(array: DecodedArray, options?: VaryOptions): Promise<YieldResult>;
/** The format has no registers, so each becomes an input, and an output with the suffix `_next`. */
export declare function writeThreshold(network: ThresholdNetwork): string;
declare const TABLE: {
	fileBytes: {
		standard: number;
		ceiling: [
			number,
			string
		];
	};
	gates: {
		standard: number;
		ceiling: [
			number,
			string
		];
	};
	ports: {
		standard: number;
		ceiling: [
			number,
			string
		];
	};
	fanin: {
		standard: number;
	};
	literals: {
		standard: number;
	};
	nesting: {
		standard: number;
		ceiling: [
			number,
			string
		];
	};
	cells: {
		standard: number;
		flag: string;
	};
	arraySide: {
		standard: number;
		ceiling: [
			number,
			string
		];
	};
	switches: {
		standard: number;
		ceiling: readonly [
			number,
			"32-bit indices"
		];
	};
	configBits: {
		standard: number;
		ceiling: readonly [
			number,
			"32-bit indices"
		];
	};
	jobs: {
		standard: number;
		flag: string;
	};
};
export type LimitName = keyof typeof TABLE;
type LimitSettings = Readonly<Partial<Record<LimitName, number>>>;
/**
 * Sets the limits of this thread and of the workers that it starts. Those not named return to their standard values.
 */
export declare function setLimits(settings: LimitSettings): void;
export interface VerifyOptions extends StageControl {
	/** The SAT budget for one output. @default 200000 */
	conflicts?: number;
	/** How long to model-check designs whose registers do not correspond. @default 60 */
	seconds?: number;
}
export interface Counterexample {
	/** The input values in each of the design's cycles, from cycle 0 to the one that goes wrong. */
	inputs: Record<string, Bit>[];
	cycle: number;
	output: string;
	first: Bit;
	second: Bit;
}
export interface Verdict {
	result: "equivalent" | "different" | "undecided";
	counterexample?: Counterexample;
	/** Why the answer is open, or what is wrong with an array's timing. */
	reason?: string;
	/** Set if the paths through an array do not all take the time that it states. */
	imbalance?: true;
	warnings: string[];
}
/**
 * Compares two designs or arrays in the design's own cycles, from their initial states. Every counterexample is
 * replayed on both before it is reported.
 */
export declare function verifyEquivalence(first: Design | CellNetlist, second: Design | CellNetlist, options?: VerifyOptions): Promise<Verdict>;

export {
	hybridizeToFiles as hybridize,
	z,
};

export {};
