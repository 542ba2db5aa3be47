using System.Numerics;

namespace DslOpt.Recording.StandIns;

/// <summary>Parallel loops, one pass after the other. Code without a race gives the same in any order, but for rounding.</summary>
internal static class Threads
{
    public static ParallelLoopResult For<T>(T from, T to, Action<T> body)
        where T : IBinaryInteger<T>
    {
        for (var index = from; index < to; index++)
        {
            body(index);
        }

        return Completed();
    }

    public static ParallelLoopResult For<T>(T from, T to, ParallelOptions _, Action<T> body)
        where T : IBinaryInteger<T> => For(from, to, body);

    public static ParallelLoopResult For<TLocal>(
        int from, int to, Func<TLocal> begin, Func<int, ParallelLoopState, TLocal, TLocal> body, Action<TLocal> end)
    {
        var local = begin();
        For(from, to, index => local = body(index, Machine.Unassigned<ParallelLoopState>(1)[0], local));
        end(local);
        return Completed();
    }

    /// <summary>Math.NET's loop over ranges.</summary>
    public static void For(int from, int to, int _, Action<int, int> body)
    {
        if (from < to)
        {
            body(from, to);
        }
    }

    public static ParallelLoopResult ForEach<T>(IEnumerable<T> source, Action<T> body)
    {
        foreach (var item in source)
        {
            body(item);
        }

        return Completed();
    }

    public static ParallelLoopResult ForEach<T>(IEnumerable<T> source, ParallelOptions _, Action<T> body) => ForEach(source, body);

    public static void Invoke(Action[] actions) => ForEach(actions, action => action());

    public static T Read<T>(ref T place) => place;

    public static void Write<T>(ref T place, T value) => place = value;

    public static T Add<T>(ref T place, T value)
        where T : IBinaryInteger<T> => place += value;

    public static T Increment<T>(ref T place)
        where T : IBinaryInteger<T> => ++place;

    public static T Decrement<T>(ref T place)
        where T : IBinaryInteger<T> => --place;

    public static T Exchange<T>(ref T place, T value)
    {
        (var before, place) = (place, value);
        return before;
    }

    public static T CompareExchange<T>(ref T place, T value, T expected)
    {
        var isExpected = typeof(T).IsValueType ? EqualityComparer<T>.Default.Equals(place, expected) : (object?)place == (object?)expected;
        return isExpected ? Exchange(ref place, value) : place;
    }

    private static ParallelLoopResult Completed()
    {
        // Which passes have run when one throws is a matter of chance.
        if (Machine.IsInTry())
        {
            Machine.Refuse("runs a parallel loop inside a try block", "use a plain loop");
        }

        var result = default(ParallelLoopResult);
        Machine.Field<ParallelLoopResult, bool>(ref result, "_completed") = true;
        return result;
    }
}
