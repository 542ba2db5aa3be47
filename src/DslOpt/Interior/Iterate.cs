using System.Runtime.CompilerServices;

namespace DslOpt.Interior;

/// <summary>A point inside the bounds, with its values.</summary>
internal sealed class Place(int size, int rows)
{
    public double[] Point { get; } = new double[size];

    /// <summary>Each row minus its slack.</summary>
    public double[] Residuals { get; } = new double[rows];

    /// <summary>NaN if any function is not finite.</summary>
    public double Cost { get; private set; }

    /// <summary>The barrier per unit of its weight.</summary>
    public double Wall { get; private set; }

    /// <summary>The sum of the residuals' sizes.</summary>
    public double Violation { get; private set; }

    [MethodImpl(Jit.Kernel)]
    public void Evaluate(ScaledProgram program, Barrier barrier)
    {
        Wall = barrier.ValueAt(Point);
        Cost = program.Evaluate(Point, Residuals);
        var sum = 0.0;
        foreach (var residual in Residuals)
        {
            sum += Math.Abs(residual);
        }

        Violation = sum;
    }
}

/// <summary>Where the method stands, and the room to work in. The search for an optimum and restoration take turns at it.</summary>
internal sealed class Iterate(ScaledProgram program, NewtonSystem system)
{
    public ScaledProgram Program => program;

    public NewtonSystem System => system;

    public Barrier Barrier { get; private set; } = new([], []);

    public Place Here { get; private set; } = new(program.Size, program.Rows);

    public Place Trial { get; private set; } = new(program.Size, program.Rows);

    /// <summary>Of the rows, in the Lagrangian: cost + Σ multiplier·(row − slack).</summary>
    public double[] Multipliers { get; } = new double[program.Rows];

    /// <summary>The Lagrangian's slope along each entry of the point.</summary>
    public double[] Forces { get; } = new double[program.Size];

    /// <summary>The sum of the sizes of the terms in each force, which sets its rounding.</summary>
    public double[] ForceSizes { get; } = new double[program.Size];

    /// <summary>The same for each variable and each row.</summary>
    public double[] Sizes { get; } = new double[program.Size];

    public double[] Stiffness { get; } = new double[program.Size];

    public Direction Step { get; } = new(program.Size, program.Rows);

    public void Begin(double[] point)
    {
        Barrier = new Barrier(program.Lower, program.Upper);
        point.CopyTo(Here.Point, 0);
        Array.Clear(Multipliers);
        system.Reset();
        Refresh();
    }

    /// <summary>Evaluates and differentiates <see cref="Here"/> again, after it was changed or the program was left at a trial.</summary>
    public void Refresh()
    {
        Here.Evaluate(program, Barrier);
        program.Differentiate();
    }

    public void Try(double length, Direction step)
    {
        Here.Point.CopyTo(Trial.Point, 0);
        Dense.Add(Trial.Point, length, step.Point);
        Trial.Evaluate(program, Barrier);
    }

    /// <summary>Moves to the trial that was evaluated last.</summary>
    public void Accept(Direction step, double barrierWeight, double fraction)
    {
        Barrier.Follow(Here.Point, step.Point, Trial.Point, barrierWeight, fraction);
        (Here, Trial) = (Trial, Here);
        program.Differentiate();
    }

    /// <summary>Fills <see cref="Forces"/> and the sizes.</summary>
    [MethodImpl(Jit.Kernel)]
    public void SumForces(double costWeight)
    {
        var (starts, indices, slopes) = (program.JacobianPattern.Starts, program.JacobianPattern.Indices, program.Jacobian);
        var (forces, forceSizes, point) = (Forces, ForceSizes, Here.Point);
        var n = program.Variables;
        for (var k = 0; k < n; k++)
        {
            forces[k] = costWeight * program.Gradient[k];
            forceSizes[k] = Math.Abs(forces[k]);
            Sizes[k] = Math.Abs(point[k]);
        }

        for (var i = 0; i < Multipliers.Length; i++)
        {
            var multiplier = Multipliers[i];
            var size = Math.Abs(point[n + i]);
            for (var entry = starts[i]; entry < starts[i + 1]; entry++)
            {
                var k = indices[entry];
                forces[k] += multiplier * slopes[entry];
                forceSizes[k] += Math.Abs(multiplier * slopes[entry]);
                size += Math.Abs(slopes[entry] * point[k]);
            }

            forces[n + i] = program.Lower[n + i] == program.Upper[n + i] ? 0 : -multiplier;
            forceSizes[n + i] = Math.Abs(multiplier);
            Sizes[n + i] = size;
        }
    }
}
