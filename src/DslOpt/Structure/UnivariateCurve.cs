using DslOpt.CompilerServices;
using DslOpt.Graphs;
using DslOpt.Intervals;

namespace DslOpt.Structure;

/// <summary>A place at which a curve's slope rises by so much at once.</summary>
internal readonly record struct Corner(double Place, double Turn);

/// <summary>
/// A formula of one argument, such as x / (c − x) or Huber's loss, of which the rules of composition can say nothing. Its shape follows
/// from intervals of its second derivative, piece by piece, and from its slopes on either side of each joint between its branches.
/// </summary>
internal sealed class UnivariateCurve
{
    /// <summary>A curve that needs more is rarely convex, and each costs a run of its steps.</summary>
    private const int MostPieces = 48;

    /// <summary>A joint reaches this share of its place to either side. Its branches must meet there, but for their rounding.</summary>
    private const double JointShare = 1e-13, LeastJoint = 1e-100;

    /// <summary>Rounding may blur the place of a joint by this share of that place, or of 1, at most.</summary>
    private const double MostBlur = 1e-12;

    /// <summary>So far from a joint, its test is decided in spite of that.</summary>
    private const double BlursPerJoint = 4;

    /// <summary>A branch that changes by more than this share of the other's value within a joint could hide a jump.</summary>
    private const double MostMismatch = 1e-9;

    /// <summary>A lesser change of the slope, as a share of it, does not hinder a solver.</summary>
    private const double LeastTurn = 1e-6;

    private readonly Interval range;
    private readonly Node[] steps;
    private readonly Jet[] jets;

    /// <summary>In the last run, the difference that the first undecided branch tests.</summary>
    private Jet? undecided;
    private bool branchesMeet;

    /// <param name="argument">Its node in the graph.</param>
    /// <param name="range">The values that it can have.</param>
    /// <param name="steps">Operations on earlier steps. The first is the argument, and the last the result.</param>
    /// <param name="constants">What the steps that are constants refer to.</param>
    public UnivariateCurve(int argument, Interval range, Node[] steps, List<double> constants)
    {
        (Argument, this.range, this.steps) = (argument, range, steps);
        jets = Array.ConvertAll(steps, step => step.Op == Op.Constant ? Jet.Of(constants[step.A]) : default);
    }

    public int Argument { get; }

    /// <summary>Holds the slope of a line that touches it there.</summary>
    public Interval SlopeAt(Interval place)
    {
        // Just on a joint, two tests may each take the branch of another side.
        var around = place + new Interval(-LeastJoint, LeastJoint);
        return Run(new(Math.Clamp(around.Low, range.Low, range.High), Math.Clamp(around.High, range.Low, range.High))).Slope;
    }

    /// <returns>Whether it is convex, concave, both or neither.</returns>
    public Shape FindShape()
    {
        var (shape, pieces) = (Shape.Affine, new Stack<Interval>([range]));
        for (var count = 0; shape != Shape.Unknown && pieces.TryPop(out var piece); count++)
        {
            shape &= count < MostPieces ? Examine(piece, pieces) : Shape.Unknown;
        }

        return shape;
    }

    /// <returns>Null unless all its branches meet.</returns>
    public List<Corner>? FindCorners()
    {
        var (corners, pieces) = (new List<Corner>(), new Stack<Interval>([range]));
        for (var count = 0; pieces.TryPop(out var piece); count++)
        {
            Run(piece);
            if (undecided is null)
            {
                continue;
            }

            if (count >= MostPieces || JointIn(piece) is not { } joint || TurnAt(joint) is not { MayBeNaN: false, HasInfinity: false } turn)
            {
                return null;
            }

            PushAround(joint, piece, pieces);
            corners.AddRange(IsCorner(joint, turn) ? [new Corner((joint.Low + joint.High) / 2, (turn.Low + turn.High) / 2)] : []);
        }

        return corners;
    }

    private static Shape ShapeOf(Interval curvature) =>
        curvature.MayBeNaN ? Shape.Unknown : Shape.Convex.If(curvature.Low >= 0) | Shape.Concave.If(curvature.High <= 0);

    private static bool Meet(Interval first, Interval second)
    {
        var (difference, size) = (first - second, Math.Min(first.Abs().High, second.Abs().High));
        return (first.HasZero && second.HasZero) || (difference.HasZero && difference.Abs().High <= MostMismatch * size);
    }

    /// <summary>Stacks the parts of a piece on either side of a cut.</summary>
    private static void PushAround(Interval cut, Interval piece, Stack<Interval> pieces)
    {
        foreach (var part in (ReadOnlySpan<Interval>)[new(piece.Low, cut.Low), new(cut.High, piece.High)])
        {
            if (part.Low < part.High)
            {
                pieces.Push(part);
            }
        }
    }

    /// <returns>What the piece allows. Parts of it that need a closer look go on the stack.</returns>
    private Shape Examine(Interval piece, Stack<Interval> pieces)
    {
        var jet = Run(piece);
        if (undecided is null && !jet.Value.MayBeNaN && ShapeOf(jet.Curvature) is not Shape.Unknown and var plain)
        {
            return plain;
        }

        if (JointIn(piece) is { } joint)
        {
            PushAround(joint, piece, pieces);
            var turn = TurnAt(joint);
            return turn.MayBeNaN ? Shape.Unknown : Shape.Convex.If(turn.High >= 0) | Shape.Concave.If(turn.Low <= 0);
        }

        var middle = (piece.Low / 2) + (piece.High / 2);
        PushAround(Interval.Of(middle), piece, pieces);
        return Shape.Affine.If(piece.Low < middle && middle < piece.High);
    }

    /// <summary>Where the first branch that the last run left undecided changes sides, if its test is a straight line.</summary>
    private Interval? JointIn(Interval piece)
    {
        if (undecided is not { IsStraight: true } difference)
        {
            return null;
        }

        var root = -difference.Intercept / difference.Slope;
        var (size, blur) = (root.Abs().High, root.High - root.Low);
        var reach = (BlursPerJoint * blur) + (JointShare * size) + LeastJoint;
        var joint = new Interval(Math.Max(range.Low, root.Low - reach), Math.Min(range.High, root.High + reach));
        var isSharp = !root.MayBeNaN && !root.HasInfinity && blur <= MostBlur * Math.Max(size, 1);
        return isSharp && joint.Low <= piece.High && joint.High >= piece.Low ? joint : null;
    }

    /// <returns>By how much the slope rises across a joint, which at an end of the range is 0. NaN if its branches do not meet.</returns>
    private Interval TurnAt(Interval joint)
    {
        if (Run(joint).Value.MayBeNaN || !branchesMeet)
        {
            return Interval.NaN;
        }

        return joint.Low == range.Low || joint.High == range.High ? default : Beside(joint.High).Slope - Beside(joint.Low).Slope;
    }

    /// <summary>Whether a turn is more than rounding, and than the branches' own bend within the joint.</summary>
    private bool IsCorner(Interval joint, Interval turn)
    {
        var (before, after) = (Beside(joint.Low), Beside(joint.High));
        var bend = (joint.High - joint.Low) * (before.Curvature.Abs().High + after.Curvature.Abs().High);
        return turn.Abs().Low > bend + (LeastTurn * before.Slope.Hull(after.Slope).Abs().High);
    }

    /// <returns>Unknown if the place is on another joint.</returns>
    private Jet Beside(double place)
    {
        var jet = Run(Interval.Of(place));
        return undecided is null ? jet : Jet.Unknown;
    }

    private Jet Run(Interval piece)
    {
        (jets[0], undecided, branchesMeet) = (Jet.Over(piece), null, true);
        for (var i = 1; i < steps.Length; i++)
        {
            jets[i] = steps[i].Op == Op.Constant ? jets[i] : Apply(steps[i]);
        }

        return jets[^1];
    }

    private Jet Apply(Node step)
    {
        var (a, b) = (jets[step.A], jets[step.B < 0 ? step.A : step.B]);
        switch (step.Op, step.Function)
        {
            case (Op.Select, _) when steps[step.A] is { Op: Op.Less or Op.LessOrEqual } test:
                return Branch(a.Value, jets[test.A] - jets[test.B], b, jets[step.C]);
            case (Op.Select, _):
                return Jet.Unknown;
            case (Op.Call, MathFunction.Abs):
                return Greater(a, -a);
            case (Op.Call, MathFunction.Max):
                return Greater(a, b);
            case (Op.Call, MathFunction.Min):
                return -Greater(-a, -b);
            default:
                return Jet.Of(step, a, b);
        }
    }

    private Jet Greater(Jet a, Jet b) => a.Value.MayBeNaN || b.Value.MayBeNaN
        ? Jet.Unknown
        : Branch(Interval.LessOrEqual(a.Value, b.Value), a - b, b, a);

    private Jet Branch(Interval truth, Jet difference, Jet whenTrue, Jet whenFalse)
    {
        // Intervals of the two sides would not see that they move together.
        var lead = difference.Intercept + (difference.Slope * jets[0].Value);
        if (!lead.MayBeNaN && !lead.HasZero)
        {
            return lead.High < 0 ? whenTrue : whenFalse;
        }

        if (truth.IsTrue || truth.IsFalse)
        {
            return truth.IsTrue ? whenTrue : whenFalse;
        }

        undecided ??= difference;
        branchesMeet &= Meet(whenTrue.Value, whenFalse.Value);
        return Jet.Unknown with { Value = whenTrue.Value.Hull(whenFalse.Value), Slope = whenTrue.Slope.Hull(whenFalse.Slope) };
    }
}
