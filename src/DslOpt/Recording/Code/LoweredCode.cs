using System.Collections;
using System.ComponentModel;
using DslOpt.Recording;

namespace DslOpt.CompilerServices;

/// <summary>Receives, from generated code, a class's members in the recorder's small language, and which of them play which role.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class LoweredCode
{
    private readonly List<string> texts = [];
    private readonly List<Routine?> routines = [];

    internal LoweredCode()
    {
    }

    /// <summary>The class that the code was generated for.</summary>
    public Type? Home { get; set; }

    internal List<Shape> Shapes { get; } = [];

    internal List<Func<LibraryCall, object?>> Thunks { get; } = [];

    internal List<LoweredVariable> Variables { get; } = [];

    internal List<LoweredMember> Simulations { get; } = [];

    internal List<LoweredMember> Outputs { get; } = [];

    /// <summary>The next method, accessor, constructor or lambda.</summary>
    public void Routine(string text)
    {
        texts.Add(text);
        routines.Add(null);
    }

    /// <summary>The next of the user's types.</summary>
    public void Shape(string text) => Shapes.Add(new Shape(Shapes.Count, Term.Parse(text)));

    /// <summary>The next member of a library that may be called on data.</summary>
    public void Thunk(Func<LibraryCall, object?> thunk) => Thunks.Add(thunk);

    /// <summary>The next variable.</summary>
    /// <param name="owner">The instance, or one of its parts.</param>
    /// <param name="getter">The routine that reads it, or -1 for a single value.</param>
    /// <param name="setter">The routine that writes it, or -1 for a collection that is only filled.</param>
    /// <param name="depth">How many collections deep its elements lie.</param>
    /// <param name="type">The type of an element, unless it is a row.</param>
    /// <param name="rows">The catalogue that it chooses a row of.</param>
    public void Variable(object owner, int getter, int setter, int depth, TypeCode type, IEnumerable? rows) =>
        Variables.Add(new(owner, getter, setter, depth, type, rows));

    /// <summary>The next simulation.</summary>
    public void Simulation(object owner, int routine, string name) => Simulations.Add(new(owner, routine, name));

    /// <summary>The next objective or, after those, constraint, and the routine of a limit to subtract from it.</summary>
    public void Output(object owner, int routine, int limit = -1) => Outputs.Add(new(owner, routine, "", limit));

    internal Routine RoutineAt(int number) => routines[number] ??= new Routine(Term.Parse(texts[number]));
}

internal sealed record LoweredVariable(object Owner, int Getter, int Setter, int Depth, TypeCode Type, IEnumerable? Rows);

internal sealed record LoweredMember(object Owner, int Routine, string Name, int Limit = -1);
