namespace DslOpt.Graphs;

/// <summary>
/// An analysis as one node with many inputs and outputs. Its values come from the routine that the class calls, and its slopes from its
/// equations. It never changes, so threads share it.
/// </summary>
internal abstract class Block
{
    /// <summary>What it does, as in "solves a linear system".</summary>
    public abstract string Deed { get; }

    public abstract int Outputs { get; }

    /// <summary>An evaluation takes about as long as so many plain nodes.</summary>
    public abstract long Work { get; }

    /// <summary>The same for its slopes along one direction.</summary>
    public virtual long ForwardWork => Work;

    /// <summary>The same for the gradient of one sum of its outputs.</summary>
    public virtual long ReverseWork => ForwardWork;

    public virtual bool MayJump => false;

    /// <summary>It heeds <see cref="BlockMemory.EndsLoopsEarly"/>.</summary>
    public virtual bool IsLoop => false;

    /// <param name="inputs">It may keep them.</param>
    /// <param name="outputs">Where to write.</param>
    /// <param name="memory">The state of this thread.</param>
    /// <exception cref="Exception">Whatever the routine throws when it has no answer.</exception>
    public abstract Linearisation Evaluate(double[] inputs, Span<double> outputs, BlockMemory memory);
}

/// <summary>A block's slopes at one point. They hold until its thread evaluates another design, and are NaN where there are none.</summary>
/// <param name="Forward">The changes of the outputs, for several changes of the inputs.</param>
/// <param name="Reverse">The gradient of the outputs' sum with some weights.</param>
internal sealed record Linearisation(Func<double[][], double[][]> Forward, Func<double[], double[]> Reverse)
{
    public static Linearisation Of(Func<double[], double[]> forward, Func<double[], double[]> reverse) =>
        new(directions => Array.ConvertAll(directions, forward.Invoke), reverse);

    /// <summary>For a block that has only a forward mode. Its Jacobian is found when it is first needed.</summary>
    /// <param name="forward">That mode.</param>
    /// <param name="inputs">How many there are.</param>
    /// <param name="moving">Those that depend on the variables.</param>
    public static Linearisation Of(Func<double[][], double[][]> forward, int inputs, int[] moving)
    {
        double[][]? columns = null;
        return new(forward, weights =>
        {
            columns ??= forward(Array.ConvertAll(moving, input => Unit(input, inputs)));
            var gradient = new double[inputs];
            for (var k = 0; k < moving.Length; k++)
            {
                gradient[moving[k]] = Dense.Dot(columns[k], weights);
            }

            return gradient;
        });
    }

    public static double[] Unit(int place, int length)
    {
        var unit = new double[length];
        unit[place] = 1;
        return unit;
    }
}

/// <summary>One thread's state for the blocks of a graph.</summary>
internal sealed class BlockMemory(int blocks)
{
    /// <summary>Null for a block that had no answer.</summary>
    public Linearisation?[] Slopes { get; } = new Linearisation?[blocks];

    /// <summary>Loops leave out their last pass but one, which shows how much a pass changes.</summary>
    public bool EndsLoopsEarly { get; init; }
}
