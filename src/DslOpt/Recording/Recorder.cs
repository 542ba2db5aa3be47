using DslOpt.CompilerServices;
using DslOpt.Graphs;
using DslOpt.Modelling;

namespace DslOpt.Recording;

/// <summary>
/// Runs one evaluation of a class with symbols for its variables, and gives the graph of what depends on them. If a member cannot be
/// recorded, it starts again without that member and without trusting anything that the member may write.
/// </summary>
internal sealed class Recorder
{
    private readonly LoweredCode code;
    private readonly Model model;
    private readonly Dictionary<int, string> reasons;
    private readonly GraphBuilder graph;
    private readonly Heap heap;
    private readonly Arithmetic math;
    private readonly Importer importer;
    private readonly Rows rows;
    private readonly Interpreter interpreter;
    private readonly Margins margins;
    private readonly List<RecordedRow> recordedRows = [];
    private readonly int[] objectives;

    /// <summary>The place of each constraint member in the model, where one with a limit per element stands once for each.</summary>
    private readonly int[] firstOfMember;

    /// <param name="code">The class's code.</param>
    /// <param name="model">What it declares.</param>
    /// <param name="reasons">Why a member is not read, by its place among the variables, simulations, objectives and constraints.</param>
    private Recorder(LoweredCode code, Model model, Dictionary<int, string> reasons)
    {
        this.code = code;
        this.model = model;
        this.reasons = reasons;
        graph = new GraphBuilder(model.Axes.Length);
        heap = new Heap(graph);
        math = new Arithmetic(heap, new Ranges(graph, slot => (model.Axes[slot].Min, model.Axes[slot].Max)));
        importer = new Importer(code, SuspectsOf(), code.Home!.Assembly);
        rows = new Rows(math, importer);
        interpreter = new Interpreter(code, math, importer, rows);
        margins = new Margins(graph);
        objectives = [.. Enumerable.Repeat(-1, model.Objectives.Length)];
        firstOfMember = [.. Enumerable.Range(0, model.Constraints.Length).Where(number => model.Constraints[number].Label.Element <= 0)];
    }

    private int FirstSimulation => code.Variables.Count;

    private int FirstOutput => FirstSimulation + code.Simulations.Count;

    public static RecordedModel Record(LoweredCode code, Model model)
    {
        var reasons = new Dictionary<int, string>();
        while (true)
        {
            var recorder = new Recorder(code, model, reasons);
            if (recorder.Run())
            {
                return recorder.Build();
            }
        }
    }

    private Suspects SuspectsOf()
    {
        var suspects = new Suspects(code);
        foreach (var member in reasons.Keys)
        {
            int[] routines = member >= FirstOutput ? [code.Outputs[member - FirstOutput].Routine, code.Outputs[member - FirstOutput].Limit]
                : member >= FirstSimulation ? [code.Simulations[member - FirstSimulation].Routine]
                : [code.Variables[member].Getter, code.Variables[member].Setter];
            Array.ForEach(Array.FindAll(routines, routine => routine >= 0), suspects.Add);
        }

        return suspects;
    }

    /// <returns>False if a member failed that had not failed before.</returns>
    private bool Run()
    {
        var failures = reasons.Count;
        for (int variable = 0, slot = 0; variable < code.Variables.Count; slot += model.Variables[variable++].Length)
        {
            var (lowered, first) = (code.Variables[variable], slot);
            Attempt(variable, () => Bind(lowered, first));
        }

        importer.EndBinding();
        for (var member = FirstSimulation; member < FirstOutput + code.Outputs.Count; member++)
        {
            if (reasons.Keys.Any(failed => failed < FirstSimulation))
            {
                // Without its variable, a member would read the instance's old value as data.
                reasons.TryAdd(member, $"it follows {NameOf(reasons.Keys.Min())}, whose setter is not read");
            }

            var current = member;
            Attempt(member, () => RunMember(current));
        }

        return reasons.Count == failures;
    }

    private void Attempt(int member, Action action)
    {
        try
        {
            if (!reasons.ContainsKey(member))
            {
                action();
            }
        }
        catch (Exception failure)
        {
            // Whatever goes wrong here, the class's own code still runs.
            heap.Abandon();
            reasons[member] = failure is UnreadException or ThrownException
                ? failure.Message
                : $"the recorder failed on it ({failure.Message})";
        }
    }

    private void Bind(LoweredVariable variable, int firstSlot)
    {
        var slot = firstSlot;
        var options = variable.Rows?.Cast<object?>().Select(row => importer.Import(row)).ToArray();
        Value Next() => SymbolAt(slot++, variable.Type, options);
        void Fill(Row row, int depth)
        {
            for (var place = 0; place < rows.Places(row); place++)
            {
                if (depth > 1)
                {
                    Fill(heap.Read(row, Row.FirstCell + place).As<Row>(), depth - 1);
                }
                else
                {
                    heap.Write(row, Row.FirstCell + place, Next());
                }
            }
        }

        var owner = importer.Import(variable.Owner);
        var value = variable.Depth == 0 ? Next() : interpreter.Call(variable.Getter, owner);
        if (variable.Depth > 0)
        {
            Fill(value.As<Row>(), variable.Depth);
        }

        if (variable.Setter >= 0)
        {
            interpreter.Call(variable.Setter, owner, value);
        }
    }

    private Value SymbolAt(int slot, TypeCode type, Value[]? options)
    {
        var axis = model.Axes[slot];
        var node = axis.IsFixed ? graph.Constant(axis.Min) : slot;
        if (options is not null)
        {
            return heap.ChooseAt(node, [.. options]);
        }

        return type is TypeCode.Single or TypeCode.Decimal
            ? math.Convert(heap.ValueOf(node, TypeCode.Double), type)
            : heap.ValueOf(node, type);
    }

    private void RunMember(int member)
    {
        var lowered = member < FirstOutput ? code.Simulations[member - FirstSimulation] : code.Outputs[member - FirstOutput];
        var value = interpreter.Call(lowered.Routine, importer.Import(lowered.Owner));
        if (lowered.Limit >= 0)
        {
            value = Excess(value, interpreter.Call(lowered.Limit, importer.Import(lowered.Owner)));
        }

        var output = member - FirstOutput;
        if (output >= objectives.Length)
        {
            recordedRows.AddRange(RowsOf(firstOfMember[output - objectives.Length], value));
        }
        else if (output >= 0)
        {
            objectives[output] = heap.NodeOf(value);
        }
    }

    private Value Excess(Value value, Value limit)
    {
        Value Over(Value reading, Value most) => heap.ValueOf(graph.Subtract(heap.NodeOf(reading), heap.NodeOf(most)), TypeCode.Double);
        if (value.IsNumber)
        {
            return Over(value, limit);
        }

        var (readings, limits, excesses) = (NumbersIn(value), NumbersIn(limit), rows.New(RowKind.List));
        heap.FaultIf(Value.Of(limits.Count != 1 && limits.Count != readings.Count));
        for (var k = 0; k < readings.Count; k++)
        {
            rows.Add(excesses, Over(readings[k], limits[Math.Min(k, limits.Count - 1)]));
        }

        return Value.Of(excesses);
    }

    private List<Value> NumbersIn(Value value)
    {
        var items = rows.New(RowKind.List);
        Flatten(value, items);
        return [.. rows.Items(Value.Of(items))];
    }

    private List<RecordedRow> RowsOf(int number, Value value)
    {
        var constraint = model.Constraints[number];
        if (!constraint.IsArray && constraint.Label.Element < 0)
        {
            return constraint.IsRule
                ? margins.PartsOf(heap.NodeOf(value))
                    .ConvertAll(part => new RecordedRow(number, -1, part.Margin, constraint.Limits) { Holds = part.Holds })
                : [new(number, -1, heap.NodeOf(value), constraint.Limits)];
        }

        var items = rows.New(RowKind.List);
        Flatten(value, items);
        if (constraint.IsArray)
        {
            return [.. Enumerable.Range(0, rows.Places(items)).Select(element => RowOf(number, element, items))];
        }

        var readings = rows.Items(Value.Of(items));
        var limits = 1 + model.Constraints.Skip(number + 1).TakeWhile(next => next.Label.Element > 0).Count();
        heap.FaultIf(Value.Of(readings.Count != limits));
        return
        [
            .. readings.Select((reading, k) => new RecordedRow(number + k, -1, heap.NodeOf(reading), model.Constraints[number + k].Limits)),
        ];
    }

    private bool Flatten(Value value, Row items)
    {
        if (!value.IsNumber)
        {
            return rows.Each(value, item => Flatten(item, items));
        }

        rows.Add(items, value);
        return true;
    }

    /// <summary>An element that a design lacks has a value that plainly holds.</summary>
    private RecordedRow RowOf(int number, int element, Row items)
    {
        var constraint = model.Constraints[number];
        var (isPresent, item) = rows.At(items, element);
        var (presence, limits) = (heap.NodeOf(isPresent), constraint.Limits);
        var reading = constraint.IsRule ? margins.Of(heap.NodeOf(item)) : heap.NodeOf(item);
        var holding = limits.Length == 2
            ? (limits[0].Value + limits[1].Value) / 2
            : limits[0].Value + (limits[0].Sign * (1 + Math.Abs(limits[0].Value)));
        return new(number, element, graph.Select(presence, reading, graph.Constant(holding)), limits)
        {
            Holds = constraint.IsRule ? graph.Or(graph.Not(presence), heap.NodeOf(item)) : -1,
            Presence = isPresent.IsTrue ? -1 : presence,
        };
    }

    private string NameOf(int member)
    {
        var output = member - FirstOutput;
        return member < FirstSimulation ? model.Variables[member].Label.Name
            : output < 0 ? code.Simulations[member - FirstSimulation].Name
            : output < objectives.Length ? model.Objectives[output].Label.Name
            : model.Constraints[firstOfMember[output - objectives.Length]].Label.MemberName;
    }

    private RecordedModel Build()
    {
        const int NodesPerRow = 3;
        int[] roots =
        [
            heap.Fault == graph.False ? -1 : heap.Fault,
            .. objectives,
            .. recordedRows.SelectMany(row => new[] { row.Value, row.Holds, row.Presence }),
        ];
        var built = graph.Build(roots);
        var ofRows = roots[(1 + objectives.Length)..].Chunk(NodesPerRow);
        return new RecordedModel
        {
            Graph = built,
            Fault = roots[0],
            Objectives = roots[1..(1 + objectives.Length)],
            Rows = [.. recordedRows.Zip(ofRows, (row, nodes) => row with { Value = nodes[0], Holds = nodes[1], Presence = nodes[2] })],
            RelativeError = math.RelativeError,
            Unread = [.. reasons.OrderBy(reason => reason.Key).Select(reason => new UnreadMember(NameOf(reason.Key), reason.Value))],
        };
    }
}
