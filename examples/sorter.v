// Sorts 16 bits: sorted[i] is 1 when more than i of the inputs are.
// Groups of four are counted directly, then merged by Batcher's odd-even network.
module sorter (input [15:0] bits, output reg [15:0] sorted);
  integer group, size, gap, start, index;
  reg a, b, c, d;

  always @* begin
    for (group = 0; group < 16; group = group + 4) begin
      {a, b, c, d} = bits[group +: 4];
      sorted[group +: 4] = {a & b & c & d, a & b & (c | d) | c & d & (a | b), (a | b) & (c | d) | a & b | c & d, a | b | c | d};
    end
    for (size = 4; size < 16; size = 2 * size)
      for (gap = size; gap > 0; gap = gap / 2)
        for (start = gap % size; start + gap < 16; start = start + 2 * gap)
          for (index = start; index < start + gap; index = index + 1)
            if (index / (2 * size) == (index + gap) / (2 * size)) begin
              {a, b} = {sorted[index], sorted[index + gap]};
              {sorted[index], sorted[index + gap]} = {a | b, a & b};
            end
  end
endmodule
