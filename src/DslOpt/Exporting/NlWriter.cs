using System.Diagnostics;
using System.Globalization;
using DslOpt.CompilerServices;
using DslOpt.Graphs;

namespace DslOpt.Exporting;

/// <summary>
/// AMPL's text format, after Gay, "Writing .nl files". It wants the nonlinear variables and rows first, and the whole variables last
/// within each kind. A node that is used twice, or lies deep, is written once as a defined variable.
/// </summary>
internal sealed class NlWriter : IModelWriter
{
    /// <summary>Readers recurse on expressions, as this does.</summary>
    private const int DeepestExpression = 100;

    /// <summary>The format lists every variable of every row, so running sums take space by the square of their length.</summary>
    private const long MostEntries = 20_000_000;

    private readonly ExportedModel model;
    private readonly Node[] nodes;
    private readonly List<(NamedRow Row, Separated Body)> rows = [];
    private readonly Separated[] objectives;
    private readonly int[] columns, uses;

    /// <summary>The file's number for each variable and defined variable, else -1.</summary>
    private readonly int[] numbers;
    private readonly List<int> defined = [];
    private TextWriter text = TextWriter.Null;

    /// <exception cref="NotSupportedException">The file would be too large.</exception>
    public NlWriter(ExportedModel model)
    {
        this.model = model;
        nodes = model.Graph.Nodes;
        var separator = new Separator(model.Graph);
        objectives = [.. model.Objectives.Select(objective => separator.Separate(objective.Node))];
        var entries = 0L;
        foreach (var row in model.Rows)
        {
            rows.Add((row, separator.Separate(row.Node)));
            entries += rows[^1].Body.Linear.Count;
            if (entries > MostEntries)
            {
                throw new NotSupportedException(
                    $"Up to {row.Name}, the constraints name more than {Show(MostEntries)} variables in all, which is too many to export. "
                    + "Make each long running sum an array of variables, tied together by equalities.");
            }
        }

        rows = [.. rows.OrderBy(row => row.Body.Nonlinear.Count == 0)];
        uses = separator.Uses;
        columns = [.. Enumerable.Range(0, model.Columns.Count).OrderBy(KindOf)];
        numbers = new int[nodes.Length];
        Number();
    }

    private enum Kind
    {
        NonlinearReal,
        NonlinearWhole,
        Real,
        Binary,
        Whole,
    }

    public IEnumerable<string> ColumnNames => columns.Select(column => model.Columns[column].Name);

    public IEnumerable<string> RowNames => rows.Select(row => row.Row.Name).Concat(model.Objectives.Select(objective => objective.Name));

    public void Write(TextWriter writer)
    {
        text = writer;
        WriteHeader();
        foreach (var node in defined)
        {
            text.WriteLine($"V{Show(numbers[node])} 0 0");
            WriteOperation(nodes[node]);
        }

        for (var i = 0; i < rows.Count; i++)
        {
            text.WriteLine($"C{Show(i)}");
            WriteSum(rows[i].Body.Nonlinear, constant: 0);
        }

        for (var k = 0; k < objectives.Length; k++)
        {
            text.WriteLine($"O{Show(k)} {(model.Objectives[k].IsMaximised ? "1" : "0")}");
            WriteSum(objectives[k].Nonlinear, objectives[k].Constant);
        }

        WriteStartAndRanges();
        WriteLinearParts();
    }

    private static string Show(double value) => value.ToString("R", CultureInfo.InvariantCulture);

    private static string RangeOf(double lower, double upper) => (double.IsFinite(lower), double.IsFinite(upper)) switch
    {
        (true, true) => lower == upper ? $"4 {Show(lower)}" : $"0 {Show(lower)} {Show(upper)}",
        (false, true) => $"1 {Show(upper)}",
        (true, false) => $"2 {Show(lower)}",
        _ => "3",
    };

    private static string CodeOf(Node node) => node.Op switch
    {
        Op.Add => "o0",
        Op.Subtract => "o1",
        Op.Multiply => "o2",
        Op.Divide => "o3",
        Op.Square => "o5",
        Op.Negate => "o16",
        Op.Less => "o22",
        Op.LessOrEqual => "o23",
        Op.Equal => "o24",
        _ => node.Function switch
        {
            MathFunction.Remainder => "o4",
            MathFunction.Pow => "o5",
            MathFunction.Floor => "o13",
            MathFunction.Ceiling => "o14",
            MathFunction.Abs => "o15",
            MathFunction.Tanh => "o37",
            MathFunction.Sqrt => "o39",
            MathFunction.Sinh => "o40",
            MathFunction.Sin => "o41",
            MathFunction.Log10 => "o42",
            MathFunction.Log => "o43",
            MathFunction.Exp => "o44",
            MathFunction.Cosh => "o45",
            MathFunction.Cos => "o46",
            MathFunction.Atanh => "o47",
            MathFunction.Atan2 => "o48",
            MathFunction.Atan => "o49",
            MathFunction.Asinh => "o50",
            MathFunction.Asin => "o51",
            MathFunction.Acosh => "o52",
            MathFunction.Acos => "o53",
            _ => throw new UnreachableException($"{node.Function} should have been written in terms of others."),
        },
    };

    private Kind KindOf(int column) => (uses[column] > 0, model.Columns[column]) switch
    {
        (true, var own) => own.IsInteger ? Kind.NonlinearWhole : Kind.NonlinearReal,
        (_, { IsInteger: false }) => Kind.Real,
        (_, { Lower: 0, Upper: 1 }) => Kind.Binary,
        _ => Kind.Whole,
    };

    private void Number()
    {
        Array.Fill(numbers, -1);
        for (var place = 0; place < columns.Length; place++)
        {
            numbers[columns[place]] = place;
        }

        var depths = new int[nodes.Length];
        for (var i = columns.Length; i < nodes.Length; i++)
        {
            var node = nodes[i];
            foreach (var operand in ((ReadOnlySpan<int>)[node.A, node.B, node.C])[..node.Arity])
            {
                depths[i] = Math.Max(depths[i], 1 + depths[operand]);
            }

            if (node.Op != Op.Constant && !node.IsTruth && uses[i] > 0 && (uses[i] > 1 || depths[i] > DeepestExpression))
            {
                depths[i] = 0;
                numbers[i] = columns.Length + defined.Count;
                defined.Add(i);
            }
        }
    }

    private void WriteHeader()
    {
        int Count(Kind kind) => columns.Count(column => KindOf(column) == kind);
        var curvedRows = rows.Count(row => row.Body.Nonlinear.Count > 0);
        var curvedObjectives = Array.FindLastIndex(objectives, objective => objective.Nonlinear.Count > 0) + 1;
        var curved = Count(Kind.NonlinearReal) + Count(Kind.NonlinearWhole);

        // Where both rows and objectives are nonlinear, all that is nonlinear is declared as belonging to both.
        long[] ByOwner(int count) => curvedRows == 0 ? [0, 0, count] : curvedObjectives == 0 ? [0, count, 0] : [count, 0, 0];
        var equalities = rows.Count(row => row.Row.Lower == row.Row.Upper);
        var ranges = rows.Count(row => double.IsFinite(row.Row.Upper - row.Row.Lower)) - equalities;
        text.WriteLine("g3 1 1 0");
        Line("variables, constraints, objectives, ranges, equalities", columns.Length, rows.Count, objectives.Length, ranges, equalities);
        Line("nonlinear constraints, objectives", curvedRows, curvedObjectives);
        Line("network constraints", 0, 0);
        Line(
            "nonlinear variables in constraints, objectives, both",
            curvedRows > 0 ? curved : 0,
            curvedObjectives > 0 ? curved : 0,
            ByOwner(curved)[0]);
        Line("network variables, functions, arithmetic, flags", 0, 0, 0, 1);
        Line(
            "discrete variables: binary, whole, nonlinear",
            [Count(Kind.Binary), Count(Kind.Whole), .. ByOwner(Count(Kind.NonlinearWhole))]);
        Line(
            "entries in the Jacobian, gradients",
            rows.Sum(row => row.Body.Linear.Count),
            objectives.Sum(objective => objective.Linear.Count));
        Line("longest names of rows, columns", RowNames.Append("").Max(name => name.Length), ColumnNames.Max(name => name.Length));
        Line("defined variables", [.. ByOwner(defined.Count), 0, 0]);

        void Line(string meaning, params long[] counts) =>
            text.WriteLine($" {string.Join(' ', counts.Select(count => Show(count)))}\t# {meaning}");
    }

    private void WriteStartAndRanges()
    {
        var started = columns.Where(column => model.Columns[column].Start is not null).ToList();
        text.WriteLine($"x{Show(started.Count)}");
        started.ForEach(column => text.WriteLine($"{Show(numbers[column])} {Show(model.Columns[column].Start!.Value)}"));
        text.WriteLine("r");
        rows.ForEach(row => text.WriteLine(RangeOf(row.Row.Lower - row.Body.Constant, row.Row.Upper - row.Body.Constant)));
        text.WriteLine("b");
        Array.ForEach(columns, column => text.WriteLine(RangeOf(model.Columns[column].Lower, model.Columns[column].Upper)));
    }

    private void WriteLinearParts()
    {
        var counts = new int[columns.Length];
        foreach (var column in rows.SelectMany(row => row.Body.Linear.Keys))
        {
            counts[numbers[column]]++;
        }

        text.WriteLine($"k{Show(columns.Length - 1)}");
        for (int place = 0, total = 0; place < columns.Length - 1; place++)
        {
            text.WriteLine(Show(total += counts[place]));
        }

        var segments = rows.Select((row, i) => ($"J{Show(i)}", row.Body)).Concat(objectives.Select((body, k) => ($"G{Show(k)}", body)));
        foreach (var (name, body) in segments.Where(segment => segment.Item2.Linear.Count > 0))
        {
            text.WriteLine($"{name} {Show(body.Linear.Count)}");
            foreach (var (column, factor) in body.Linear.OrderBy(term => numbers[term.Key]))
            {
                text.WriteLine($"{Show(numbers[column])} {Show(factor)}");
            }
        }
    }

    private void WriteSum(List<(int Node, double Factor)> terms, double constant)
    {
        var hasConstant = constant != 0 || terms.Count == 0;
        var count = terms.Count + (hasConstant ? 1 : 0);
        if (count > 1)
        {
            text.WriteLine(count == 2 ? "o0" : $"o54\n{Show(count)}");
        }

        foreach (var (node, factor) in terms)
        {
            text.Write(factor == 1 ? "" : $"o2\nn{Show(factor)}\n");
            WriteNode(node);
        }

        text.Write(hasConstant ? $"n{Show(constant)}\n" : "");
    }

    private void WriteNode(int number)
    {
        if (numbers[number] >= 0)
        {
            text.WriteLine($"v{Show(numbers[number])}");
        }
        else if (model.Graph.IsConstant(number, out var value))
        {
            // The margin of a condition that no move can change is infinite, which the format cannot say.
            text.WriteLine($"n{Show(Math.Clamp(value, -double.MaxValue, double.MaxValue))}");
        }
        else if (nodes[number].IsTruth)
        {
            text.WriteLine("o35");
            WriteOperation(nodes[number]);
            text.WriteLine("n1\nn0");
        }
        else
        {
            WriteOperation(nodes[number]);
        }
    }

    private void WriteOperation(Node node)
    {
        if (node.Op == Op.Select)
        {
            text.WriteLine("o35");
            WriteCondition(node.A);
            WriteNode(node.B);
            WriteNode(node.C);
            return;
        }

        text.WriteLine(CodeOf(node));
        WriteNode(node.A);
        if (node.B >= 0)
        {
            WriteNode(node.B);
        }
        else if (node.Op == Op.Square)
        {
            text.WriteLine("n2");
        }
    }

    private void WriteCondition(int number)
    {
        if (nodes[number].IsTruth)
        {
            WriteOperation(nodes[number]);
            return;
        }

        text.WriteLine("o30");
        WriteNode(number);
        text.WriteLine("n0");
    }
}
