using DslOpt.Generators.Declarations;
using Microsoft.CodeAnalysis;

namespace DslOpt.Generators.Lowering;

/// <summary>All the code that an evaluation of a class can run, in the recorder's language. Each method is lowered once.</summary>
/// <param name="problem">The class.</param>
/// <param name="bodies">Its project's code.</param>
/// <param name="needsThunks">False for a class of plain formulas, which calls nothing that the recorder does not know itself.</param>
internal sealed class LoweredClass(ProblemClass problem, Bodies bodies, bool needsThunks)
{
    private readonly Dictionary<ISymbol, int> routineOf = new(SymbolEqualityComparer.Default);
    private readonly Queue<IMethodSymbol> pending = [];

    public ProblemClass Problem => problem;

    public Bodies Bodies => bodies;

    public List<LoweredRoutine> Routines { get; } = [];

    public Shapes Shapes => field ??= new Shapes(this);

    public Thunks Thunks { get; } = new(problem, needsThunks);

    public int RoutineOf(IMethodSymbol method)
    {
        method = method.OriginalDefinition;
        if (!routineOf.TryGetValue(method, out var number))
        {
            number = routineOf[method] = Reserve();
            pending.Enqueue(method);
        }

        return number;
    }

    public int Reserve()
    {
        Routines.Add(new LoweredRoutine());
        return Routines.Count - 1;
    }

    /// <summary>A routine that reads or calls a member of its receiver, as the adapter does.</summary>
    public int Reader(ISymbol member) => Entry(lowerer => lowerer.LowerReader(member));

    /// <summary>A routine that assigns its argument to a member of its receiver.</summary>
    public int Writer(ISymbol member) => Entry(lowerer => lowerer.LowerWriter(member));

    /// <summary>The routine of the objective that a class without one has.</summary>
    public int Zero() => Entry(lowerer => lowerer.LowerZero());

    /// <summary>The nearest code that a routine can reach and the recorder cannot run, or null.</summary>
    public Obstacle? ObstacleFrom(int routine)
    {
        List<int> reached = [routine];
        var seen = new HashSet<int>(reached);
        for (var i = 0; i < reached.Count; i++)
        {
            reached.AddRange(Routines[reached[i]].Callees.Where(seen.Add));
        }

        return reached.Select(number => Routines[number].Obstacle).FirstOrDefault(obstacle => obstacle is not null);
    }

    private int Entry(Action<Lowerer> lower)
    {
        var number = Reserve();
        lower(new Lowerer(this, Routines[number]));
        while (pending.Count > 0)
        {
            bodies.CancellationToken.ThrowIfCancellationRequested();
            var method = pending.Dequeue();
            new Lowerer(this, Routines[routineOf[method]]).LowerMethod(method);
        }

        return number;
    }
}

internal sealed class LoweredRoutine
{
    public string Text { get; set; } = "";

    public List<int> Callees { get; } = [];

    /// <summary>The first code in it, or in its lambdas, that the recorder cannot run.</summary>
    public Obstacle? Obstacle { get; set; }
}

internal sealed record Obstacle(string Reason, SyntaxNode? Syntax);
