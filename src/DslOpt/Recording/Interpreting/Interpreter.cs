using System.Reflection;
using System.Runtime.CompilerServices;
using DslOpt.Graphs;

namespace DslOpt.Recording;

/// <summary>
/// Runs compiled code with symbols for the variables, along every path that some design takes. This part steps through it.
/// </summary>
internal sealed partial class Interpreter
{
    private readonly Tactics tactics;
    private Value[] stack = new Value[256];
    private int top;

    /// <param name="choices">Holds the graph that is built.</param>
    /// <param name="importer">Shows the user's objects.</param>
    /// <param name="tactics">What earlier attempts have learnt.</param>
    public Interpreter(Choices choices, Importer importer, Tactics tactics)
    {
        (Choices, Graph, Importer, this.tactics) = (choices, choices.Graph, importer, tactics);
        Paths = new Paths(choices);
        Arithmetic = new Arithmetic(choices, ThrowIf);
        Memory = new Memory(Paths, choices, Arithmetic, ThrowIf);
        Gaps = new Gaps(Paths, choices, Arithmetic, Memory);
        Fault = Graph.False;
    }

    public GraphBuilder Graph { get; }

    public Choices Choices { get; }

    public Paths Paths { get; }

    public Arithmetic Arithmetic { get; }

    public Memory Memory { get; }

    public Gaps Gaps { get; }

    public Importer Importer { get; }

    /// <summary>The innermost call. After a refusal, the one in which it came.</summary>
    public Activation? Active { get; private set; }

    /// <summary>What the code has handed to <see cref="CompilerServices.MemberList"/>.</summary>
    public List<Item> Yielded { get; } = [];

    /// <summary>Goes back to the one path from which a member started, after it was refused. What it wrote is not to be trusted.</summary>
    public void Abandon()
    {
        Paths.Restart();
        (Active, top, NoForks, Ceiling) = (null, 0, null, int.MaxValue);
        (Fault, rehearsing, faultBeforeRehearsal) = (faultBeforeRehearsal ?? Fault, null, null);
    }

    private static Shape ShapeAt(Instruction instruction, Routine routine) =>
        (Shape)(instruction.Link ??= Shape.Of(routine.TypeOf(instruction.Number)));

    /// <summary>The shape that an instruction's token names, or null if its own name gives the type.</summary>
    private static Shape? ShapeIfAny(Instruction instruction, Routine routine) =>
        instruction.Type == TypeCode.Empty ? ShapeAt(instruction, routine) : null;

    private static Field FieldAt(Instruction instruction, Routine routine) =>
        (Field)(instruction.Link ??= Field.Of(routine.FieldOf(instruction.Number)));

    /// <summary>What every counted loop, index and iterator computes, or null for the operations that may throw.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int? OnCounters(Operator operation, int a, int b) => operation switch
    {
        Operator.Add => a + b,
        Operator.Subtract => a - b,
        Operator.Multiply => a * b,
        Operator.Divide when b > 0 => a / b,
        Operator.Remainder when b > 0 => a % b,
        Operator.Equal => a == b ? 1 : 0,
        Operator.Less => a < b ? 1 : 0,
        Operator.LessOrEqual => a <= b ? 1 : 0,
        Operator.Greater => a > b ? 1 : 0,
        Operator.GreaterOrEqual => a >= b ? 1 : 0,
        _ => null,
    };

    private void Push(in Value value) => stack[top++] = value;

    private Value Pop() => stack[--top];

    /// <summary>Follows the path until it waits, returns or throws.</summary>
    private void Execute(Activation call, int at)
    {
        var (code, frame) = (call.Routine.Code, call.Frame);
        while (at >= 0)
        {
            var instruction = code[at];
            if (Activation.RankOf(at) >= call.NextRank && !instruction.OnlyReturns)
            {
                call.Wait(Activation.RankOf(at), at, Suspend(call));
                return;
            }

            call.At = at++;
            switch (instruction.Step)
            {
                case Step.Nothing:
                    break;
                case Step.Constant:
                    Push(instruction.Constant);
                    break;
                case Step.Duplicate:
                    Push(stack[top - 1]);
                    break;
                case Step.Pop:
                    top--;
                    break;
                case Step.LoadLocal when instruction.Link is null:
                    Push(frame.Cells[instruction.Number]);
                    break;
                case Step.StoreLocal when instruction.Link is null:
                    Paths.Write(frame, instruction.Number, stack[--top]);
                    break;
                case Step.LoadLocal or Step.StoreLocal:
                    UseStruct(frame, instruction);
                    break;
                case Step.AddressOfLocal:
                    Push(Value.Address(frame, instruction.Number));
                    break;
                case Step.Binary or Step.Compare:
                    Calculate(instruction);
                    break;
                case Step.Jump:
                    at = Jump(call, instruction.Number);
                    break;
                case Step.JumpIfTrue or Step.JumpIfFalse:
                    at = Branch(call, instruction);
                    break;
                case Step.Switch:
                    at = Switch(call, instruction);
                    break;
                case Step.Leave:
                    at = Leave(call, instruction.Number);
                    break;
                case Step.Return or Step.EndHandler:
                    Return(call);
                    return;
                case Step.Throw or Step.Rethrow:
                    Raise(instruction.Step == Step.Throw ? Memory.NotNull(Pop()) : Caught(call));
                    return;
                case Step.Call or Step.CallVirtual or Step.New:
                    at = CallFrom(call, instruction) ? at : -1;
                    break;
                case Step.LoadField when instruction.Link is Field { IsSimple: true } field && stack[top - 1].Kind == Kind.Reference
                    && stack[top - 1].Target is Store owner && owner.Shape?.Inherits(field.Owner) == true:
                    stack[top - 1] = owner[field.Cell];
                    break;
                case Step.StoreField when instruction.Link is Field { IsSimple: true, Overlapped: [] } field
                    && stack[top - 2].Kind == Kind.Reference
                    && stack[top - 2].Target is Store owner && owner.Shape?.Inherits(field.Owner) == true:
                    top -= 2;
                    Paths.Write(owner, field.Cell, stack[top + 1]);
                    break;
                case Step.Length when stack[top - 1] is { Kind: Kind.Reference, Target: Store { Extent: { } extent } }:
                    stack[top - 1] = extent.Length;
                    break;
                case Step.Convert when instruction.Type == TypeCode.Int32 && instruction.Modes == Modes.None
                    && stack[top - 1] is { Kind: Kind.Int, IsSymbol: false }:
                    break;
                case Step.LoadElement when instruction.Type is TypeCode.Int32 or TypeCode.Double && TryLoadNumber(instruction.Type):
                    break;
                case >= Step.LoadField and <= Step.AddressOfStatic:
                    UseField(instruction.Step, FieldAt(instruction, call.Routine));
                    break;
                case >= Step.Load and <= Step.AddressOfElement:
                    UseMemory(instruction, call.Routine);
                    break;
                default:
                    UseOther(instruction, call.Routine);
                    break;
            }
        }
    }

    /// <summary>The usual element: a number at a known place of a known array.</summary>
    private bool TryLoadNumber(TypeCode type)
    {
        ref readonly var index = ref stack[top - 1];
        if (stack[top - 2].Target is not Store { Extent: { Length.IsSymbol: false } extent } array || !index.IsKnownWhole
            || (ulong)index.Bits >= (ulong)extent.Places)
        {
            return false;
        }

        var element = array[index.Cell];
        if (element.Kind != (type == TypeCode.Int32 ? Kind.Int : Kind.Double))
        {
            return false;
        }

        top--;
        stack[top - 1] = element;
        return true;
    }

    // The steps that are rare or long stay out of Execute, whose frame is cleared on every call.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private void UseStruct(Store frame, Instruction instruction)
    {
        if (instruction.Step == Step.LoadLocal)
        {
            Push(Memory.Load(frame, instruction.Number, (Shape)instruction.Link!));
            return;
        }

        Memory.Save(frame, instruction.Number, Pop(), (Shape)instruction.Link!);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Calculate(Instruction instruction)
    {
        top--;
        ref readonly Value a = ref stack[top - 1], b = ref stack[top];
        if (a.Kind == Kind.Int && b.Kind == Kind.Int && !a.IsSymbol && !b.IsSymbol && instruction.Modes == Modes.None
            && OnCounters(instruction.Operator, (int)a.Bits, (int)b.Bits) is { } counted)
        {
            stack[top - 1] = Value.Of(counted);
            return;
        }

        var result = stack[top - 1] = Arithmetic.Apply(instruction.Operator, a, b, instruction.Modes);
        if (result.IsSymbol && instruction.Step == Step.Compare)
        {
            NoteTest(Arithmetic.TruthOf(result));
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void UseOther(Instruction instruction, Routine routine) => Push(instruction.Step switch
    {
        Step.Negate => Arithmetic.Negate(Pop()),
        Step.Complement => Arithmetic.Apply(Operator.Subtract, Value.Of(-1), Pop()),
        Step.Convert => Convert(Pop(), instruction),
        Step.Text => Value.Reference(instruction.Link ??= routine.TextOf(instruction.Number)),
        Step.Token => Value.Struct(Value.Reference(instruction.Link ??= routine.MemberOf(instruction.Number))),
        Step.SizeOf => Value.Of(ShapeAt(instruction, routine).Size),
        Step.LoadMethod or Step.LoadVirtualMethod => LoadMethod(instruction, routine),
        Step.Box => Box(Pop(), ShapeAt(instruction, routine)),
        Step.AddressInBox => AddressInBox(Pop(), ShapeAt(instruction, routine)),
        Step.Unbox => Unbox(Pop(), ShapeAt(instruction, routine)),
        Step.Cast => Cast(Pop(), ShapeAt(instruction, routine)),
        Step.As when stack[top - 1].Kind == Kind.Reference => As(Pop(), ShapeAt(instruction, routine)),
        Step.As => AsChosen(Pop(), ShapeAt(instruction, routine)),
        Step.Allocate => RawBlocks.Allocate(this, Pop()),
        Step.CopyBytes or Step.ClearBytes => FillBlock(instruction.Step),
        _ => throw new UnreadException(Refusal.RawMemory),
    });

    /// <summary>A stackalloc stays an address when it is cast to a pointer.</summary>
    private Value Convert(in Value value, Instruction instruction) =>
        value.Kind == Kind.Address && RawBlocks.IsRaw(value) ? value : Arithmetic.Convert(value, instruction.Type, instruction.Modes);

    /// <returns>What lay below the operands, to be pushed again.</returns>
    private Value FillBlock(Step step)
    {
        var (size, source, target) = (Pop(), Pop(), Pop());
        RawBlocks.Fill(this, target, source, size.Int, isCopy: step == Step.CopyBytes);
        return Pop();
    }

    private Value LoadMethod(Instruction instruction, Routine routine)
    {
        var site = SiteAt(instruction, routine);
        var receiver = instruction.Step == Step.LoadVirtualMethod ? Memory.NotNull(Pop()) : default;
        return receiver.Kind != Kind.Unset && site.Callee.Method is MethodInfo { IsVirtual: true }
            ? Choices.Map(receiver, option => Value.Reference(site.Callee.On(Memory.ShapeOf(option))))
            : Value.Reference(site.Callee);
    }
}
