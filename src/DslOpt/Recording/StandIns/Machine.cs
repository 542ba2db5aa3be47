using System.Diagnostics.CodeAnalysis;

namespace DslOpt.Recording.StandIns;

/// <summary>
/// What a stand-in may ask of the reader. A stand-in is plain C# that is read in place of a method of the framework whose own code
/// works on raw memory, or grows without bound on symbols. It is never run, and neither are these.
/// </summary>
[SuppressMessage("Style", "IDE0060", Justification = "The reader takes the arguments.")]
internal static class Machine
{
    private static NotSupportedException NotRun => new("Only the reader can run a stand-in.");

    /// <summary>Reads the method that the caller stands in for.</summary>
    public static T Original<T>() => throw NotRun;

    /// <inheritdoc cref="Original{T}"/>
    public static void Original() => throw NotRun;

    /// <summary>The same, refusing any test on the variables in it.</summary>
    public static T OriginalOnData<T>(string cause, string cure) => throw NotRun;

    public static void Refuse(string cause, string cure) => throw NotRun;

    /// <summary>Whether something may catch an exception that is thrown here.</summary>
    public static bool IsInTry() => throw NotRun;

    /// <summary>Whether a value, or each part of a struct, is the same for all designs on this path.</summary>
    public static bool IsKnown<T>(T value) => throw NotRun;

    /// <summary>Whether they are one constant or one node.</summary>
    public static bool AreSame(double first, double second) => throw NotRun;

    public static bool MayBeNaN<T>(T number) => throw NotRun;

    public static bool MayBeMinusZero<T>(T number) => throw NotRun;

    /// <summary>A number that the original reaches by other steps, and so rounds otherwise.</summary>
    public static T Approximate<T>(T number) => throw NotRun;

    /// <summary>A formula whose exact value the original rounds once, to a neighbouring number.</summary>
    public static T RoundedOnce<T>(T number) => throw NotRun;

    /// <summary>A private field of the framework.</summary>
    public static ref T Field<TOwner, T>(ref TOwner owner, string name) => throw NotRun;

    /// <summary>The same for a ref struct, which .NET 8 does not take as a type argument.</summary>
    public static ref T Field<T>(ref System.Runtime.CompilerServices.DefaultInterpolatedStringHandler owner, string name) => throw NotRun;

    /// <summary>Whether it is an array or a list whose length depends on the variables.</summary>
    public static bool HasGaps(object? source) => throw NotRun;

    /// <summary>The items of an array or a list, as they are now.</summary>
    public static Place<T>[] ItemsOf<T>(object source) => throw NotRun;

    /// <summary>The objects, the listed numbers, or the whole ones of a narrow range, among which the variables choose.</summary>
    public static Place<T>[] OptionsOf<T>(T chosen) => throw NotRun;

    /// <summary>Whether each item has such options, and listing them takes no more than comparing the items in pairs, or little.</summary>
    public static bool HaveFewValues<T>(Place<T>[] places) => throw NotRun;

    /// <summary>The least (−1) or the most (1) that any of some numbers can be. Empty if that is not finite, or one may be NaN.</summary>
    public static T[] EndOf<T>(Place<T>[] places, int side) => throw NotRun;

    /// <summary>An element of an array of any rank, the last index running fastest.</summary>
    public static object? ElementOf(Array array, int place) => throw NotRun;

    /// <summary>An array whose elements keep their first value on the paths that did not assign it.</summary>
    public static T[] Unassigned<T>(int length) => throw NotRun;

    /// <summary>Gives an array that the evaluation made at least so many elements, on every path.</summary>
    public static void Lengthen<T>(T[] array, int length) => throw NotRun;

    /// <summary>Lengthens an array on every path, by a place that is not present.</summary>
    public static int NewPlace<T>(Place<T>[] places) => throw NotRun;

    /// <summary>Notes, for every path, that a place may hold a key with this hash code or, without one, any key.</summary>
    public static void File<T>(Place<T>[] places, int place, int hash, bool isHashed) => throw NotRun;

    /// <summary>The places that may hold such a key.</summary>
    public static int[] Candidates<T>(Place<T>[] places, int hash, bool isHashed) => throw NotRun;

    /// <summary>From now on a table answers for a dictionary or a set.</summary>
    public static void Attach(object owner, object table) => throw NotRun;

    /// <summary>The outputs of a block on matrices, each by columns.</summary>
    /// <param name="operation">What it does.</param>
    /// <param name="rows">Of the first matrix.</param>
    /// <param name="columns">Likewise.</param>
    /// <param name="first">That matrix.</param>
    /// <param name="second">Another with as many rows as the first has columns, or an empty one.</param>
    public static double[] Analyse(Blocks.MatrixOperation operation, int rows, int columns, double[] first, double[] second) =>
        throw NotRun;

    /// <summary>Whether the graph has a block, so that no proof will rest on it.</summary>
    public static bool HasBlocks() => throw NotRun;

    /// <summary>Notes the matrix that some factors came from, or null.</summary>
    public static void Remember(Array factors, double[]? matrix) => throw NotRun;

    public static double[]? MatrixOf(Array factors) => throw NotRun;

    /// <summary>Fills an array with values whose use is refused.</summary>
    public static void Spoil(double[] values, string cause, string cure) => throw NotRun;

    public static T? Attached<T>(object? owner)
        where T : class => throw NotRun;
}

/// <summary>An item that only some designs have.</summary>
internal struct Place<T>(bool isPresent, T item)
{
    public bool IsPresent = isPresent;
    public T Item = item;
}
