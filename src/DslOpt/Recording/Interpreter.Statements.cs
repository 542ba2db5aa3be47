namespace DslOpt.Recording;

// Statements. A return, break or continue sets a truth in the frame, and the code after it runs only where none of them holds.
internal sealed partial class Interpreter
{
    /// <summary>A loop that only a test on the variables can end is unrolled up to this many passes.</summary>
    private const int MostOpenPasses = 2000;

    private enum Flow
    {
        Next,

        /// <summary>It has left on every path.</summary>
        Left,

        /// <summary>It has left where a test on the variables holds.</summary>
        MayHaveLeft,
        Thrown,
    }

    private Flow Execute(Term term, Frame frame)
    {
        switch (term.Kind)
        {
            case TermKind.Block:
                return Block(term.Parts, frame);
            case TermKind.If:
                var truth = Evaluate(term.Parts[0], frame);
                return truth.IsSymbol ? BothBranches(truth, term, frame) : Execute(term.Parts[truth.Int != 0 ? 1 : 2], frame);
            case TermKind.Loop:
                return Loop(term, frame);
            case TermKind.ForEach:
                return ForEach(term, frame);
            case TermKind.Switch:
                return Execute(term.Parts[0], frame) == Flow.Thrown ? Flow.Thrown : EndBreak(frame);
            case TermKind.Break:
                return Leave(frame, FrameSlots.Broken);
            case TermKind.Continue:
                return Leave(frame, FrameSlots.Continued);
            case TermKind.Return:
                heap.Write(frame, FrameSlots.Result, Evaluate(term.Parts[0], frame));
                return Leave(frame, FrameSlots.Returned);
            case TermKind.Yield:
                return frame.Sink!(Evaluate(term.Parts[0], frame)) ? Flow.Next : Leave(frame, FrameSlots.Returned);
            case TermKind.Throw:
                return Flow.Thrown;
            case TermKind.Try:
                return Try(term, frame);
            default:
                Evaluate(term, frame);
                return Flow.Next;
        }
    }

    private Flow Leave(Frame frame, int way)
    {
        heap.Write(frame, way, Value.Of(true));
        return Flow.Left;
    }

    private Value HasLeft(Frame frame) =>
        math.Or(math.Or(frame.Slots[FrameSlots.Returned], frame.Slots[FrameSlots.Broken]), frame.Slots[FrameSlots.Continued]);

    private Flow FlowOf(Frame frame) => HasLeft(frame) switch
    {
        { IsSymbol: true } => Flow.MayHaveLeft,
        { IsTrue: true } => Flow.Left,
        _ => Flow.Next,
    };

    private void Reset(Frame frame, int way)
    {
        if (!frame.Slots[way].IsFalse)
        {
            heap.Write(frame, way, Value.Of(false));
        }
    }

    private Flow EndBreak(Frame frame)
    {
        Reset(frame, FrameSlots.Broken);
        return FlowOf(frame);
    }

    /// <summary>Goes on where the code has not left, until the heap is widened again.</summary>
    private void NarrowToRest(Frame frame)
    {
        heap.Narrow(math.Not(HasLeft(frame)));
        Reset(frame, FrameSlots.Returned);
        Reset(frame, FrameSlots.Broken);
        Reset(frame, FrameSlots.Continued);
    }

    private void Widen(int times, bool hasThrown)
    {
        for (var i = 0; i < times; i++)
        {
            heap.Widen(hasThrown && i == 0);
        }
    }

    private Flow BothBranches(Value truth, Term term, Frame frame)
    {
        Value Side(int part) => Execute(term.Parts[part], frame) == Flow.Thrown ? Value.Thrown : default;

        heap.Branch(truth, () => Side(1), () => Side(2));
        return FlowOf(frame);
    }

    private Flow Block(Term[] statements, Frame frame)
    {
        var (flow, narrowed) = (Flow.Next, 0);
        try
        {
            for (var i = 0; i < statements.Length && flow is Flow.Next or Flow.MayHaveLeft; i++)
            {
                if (flow == Flow.MayHaveLeft)
                {
                    NarrowToRest(frame);
                    narrowed++;
                }

                flow = Execute(statements[i], frame);
            }
        }
        catch (ThrownException) when (narrowed > 0)
        {
            flow = Flow.Thrown;
        }

        Widen(narrowed, flow == Flow.Thrown);
        return narrowed == 0 ? flow : FlowOf(frame);
    }

    private Flow Loop(Term loop, Frame frame)
    {
        var (narrowed, openPasses, hasThrown) = (0, 0, false);
        try
        {
            for (var skipsTest = loop.Words.Length > 0; ; skipsTest = false)
            {
                heap.Step();
                var narrowedBefore = narrowed;
                if (!skipsTest && !NarrowTo(loop.Parts[0], frame, ref narrowed))
                {
                    break;
                }

                var isTestOpen = narrowed > narrowedBefore;
                var flow = Pass(loop.Parts[2], frame);
                hasThrown = flow == Flow.Thrown;
                if (flow is Flow.Left or Flow.Thrown)
                {
                    break;
                }

                if (flow == Flow.MayHaveLeft)
                {
                    NarrowToRest(frame);
                    narrowed++;
                }

                var isOpen = isTestOpen || (flow == Flow.MayHaveLeft && loop.Parts[0].Kind == TermKind.Number);
                if (isOpen && ++openPasses > MostOpenPasses)
                {
                    throw new UnreadException("only a test on the variables ends one of its loops; give the loop a fixed number of passes");
                }

                Execute(loop.Parts[1], frame);
            }
        }
        catch (ThrownException) when (narrowed > 0)
        {
            hasThrown = true;
        }

        Widen(narrowed, hasThrown);
        return hasThrown && narrowed == 0 ? Flow.Thrown : EndBreak(frame);
    }

    /// <summary>Goes on where a loop's test holds. Each part of an "and" narrows in turn, so that a counter in it stays data.</summary>
    /// <returns>False if it holds nowhere.</returns>
    private bool NarrowTo(Term test, Frame frame, ref int narrowed)
    {
        if (test is { Kind: TermKind.Either, Parts: [var first, var second, { Kind: TermKind.Number, Constant.IsFalse: true }] })
        {
            return NarrowTo(first, frame, ref narrowed) && NarrowTo(second, frame, ref narrowed);
        }

        var holds = Evaluate(test, frame);
        if (holds.IsSymbol)
        {
            heap.Narrow(holds);
            narrowed++;
        }

        return holds.IsSymbol || holds.Int != 0;
    }

    /// <summary>One pass of a loop's body, after which a continue has had its effect.</summary>
    private Flow Pass(Term body, Frame frame)
    {
        var flow = Execute(body, frame);
        if (flow is Flow.Next or Flow.Thrown)
        {
            return flow;
        }

        Reset(frame, FrameSlots.Continued);
        return FlowOf(frame);
    }

    private Flow ForEach(Term loop, Frame frame)
    {
        rows.Each(Evaluate(loop.Parts[0], frame), item =>
        {
            heap.Step();
            var before = FlowOf(frame);
            if (before == Flow.Left)
            {
                return false;
            }

            // The sequence may be inside a test of its own, so each pass is widened before it returns.
            frame.Slots[loop.Number] = item;
            var flow = before == Flow.Next ? Pass(loop.Parts[1], frame) : PassWhereNotLeft(loop.Parts[1], frame);
            return flow == Flow.Thrown ? throw new ThrownException() : flow != Flow.Left;
        });
        return EndBreak(frame);
    }

    private Flow PassWhereNotLeft(Term body, Frame frame)
    {
        var hasThrown = true;
        NarrowToRest(frame);
        try
        {
            hasThrown = Pass(body, frame) == Flow.Thrown;
        }
        catch (ThrownException)
        {
            // Widening notes where it throws.
        }

        heap.Widen(hasThrown);
        return FlowOf(frame);
    }

    /// <summary>No catch clause is recorded, so a body that has one must be seen not to throw.</summary>
    private Flow Try(Term term, Frame frame)
    {
        var faults = heap.Faults;
        Flow flow;
        try
        {
            flow = Execute(term.Parts[0], frame);
        }
        catch (ThrownException)
        {
            flow = Flow.Thrown;
        }

        if (term.Words.Length > 0 && (flow == Flow.Thrown || heap.Faults != faults))
        {
            throw new UnreadException("it catches an exception; test for the case instead");
        }

        if (flow != Flow.Thrown && term.Parts[1].Parts.Length > 0)
        {
            var ways = frame.Slots[FrameSlots.Returned..FrameSlots.FirstLocal];
            frame.Slots.AsSpan(FrameSlots.Returned, ways.Length).Fill(Value.Of(false));
            flow = Execute(term.Parts[1], frame) == Flow.Thrown ? Flow.Thrown : flow;
            ways.CopyTo(frame.Slots, FrameSlots.Returned);
        }

        return flow;
    }
}
