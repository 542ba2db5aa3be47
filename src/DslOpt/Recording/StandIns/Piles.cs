namespace DslOpt.Recording.StandIns;

/// <summary>
/// Stacks and queues. Their own code would move to a larger array on some paths and not on others, so here the one array grows on all.
/// A queue's then never wraps round.
/// </summary>
internal static class Piles
{
    public static void Construct<T>(Stack<T> stack) => Machine.Field<Stack<T>, T[]>(ref stack, "_array") = Machine.Unassigned<T>(0);

    public static void Construct<T>(Stack<T> stack, int capacity) =>
        Construct(capacity < 0 ? throw new ArgumentOutOfRangeException(nameof(capacity)) : stack);

    public static void Construct<T>(Stack<T> stack, IEnumerable<T> items)
    {
        Construct(stack);
        foreach (var item in items ?? throw new ArgumentNullException(nameof(items)))
        {
            stack.Push(item);
        }
    }

    public static void Push<T>(Stack<T> stack, T _)
    {
        Machine.Lengthen(Machine.Field<Stack<T>, T[]>(ref stack, "_array"), stack.Count + 1);
        Machine.Original();
    }

    public static void Construct<T>(Queue<T> queue) => Machine.Field<Queue<T>, T[]>(ref queue, "_array") = Machine.Unassigned<T>(0);

    public static void Construct<T>(Queue<T> queue, int capacity) =>
        Construct(capacity < 0 ? throw new ArgumentOutOfRangeException(nameof(capacity)) : queue);

    public static void Construct<T>(Queue<T> queue, IEnumerable<T> items)
    {
        Construct(queue);
        foreach (var item in items ?? throw new ArgumentNullException(nameof(items)))
        {
            queue.Enqueue(item);
        }
    }

    public static void Enqueue<T>(Queue<T> queue, T _)
    {
        // One place for the item, and one for the tail to point to.
        Machine.Lengthen(Machine.Field<Queue<T>, T[]>(ref queue, "_array"), Machine.Field<Queue<T>, int>(ref queue, "_tail") + 2);
        Machine.Original();
    }

    public static void SetCapacity<T>(Queue<T> _, int _1) => Machine.Refuse("sets the capacity of a queue", "leave that to the queue");
}
