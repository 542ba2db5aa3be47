using System.Reflection.Metadata;

namespace DslOpt.Recording;

/// <summary>Turns a method's bytes into instructions, after ECMA-335, partition III. Jumps still lead to offsets.</summary>
/// <param name="bytes">The method's IL.</param>
/// <param name="arguments">The number of its arguments, which come before its locals.</param>
internal sealed class Decoder(byte[] bytes, int arguments)
{
    private const int TwoBytePrefix = 0xFE;

    /// <summary>The types of ldind and ldelem, in the order of their codes.</summary>
    private static readonly TypeCode[] Loaded =
    [
        TypeCode.SByte, TypeCode.Byte, TypeCode.Int16, TypeCode.UInt16, TypeCode.Int32, TypeCode.UInt32, TypeCode.Int64, TypeCode.Int64,
        TypeCode.Single, TypeCode.Double, TypeCode.Object,
    ];

    /// <summary>The same for conv.ovf with .un.</summary>
    private static readonly TypeCode[] FromUnsigned =
    [
        TypeCode.SByte, TypeCode.Int16, TypeCode.Int32, TypeCode.Int64, TypeCode.Byte, TypeCode.UInt16, TypeCode.UInt32, TypeCode.UInt64,
        TypeCode.Int64, TypeCode.UInt64,
    ];

    /// <summary>The same for beq to blt, and again for their forms with .un, whose first is bne.</summary>
    private static readonly Operator[] Relations =
        [Operator.Equal, Operator.GreaterOrEqual, Operator.Greater, Operator.LessOrEqual, Operator.Less];

    private readonly List<Instruction> code = [];
    private int at;
    private int start;
    private int constraint;
    private bool isReadOnly;

    public List<Instruction> Decode()
    {
        while (at < bytes.Length)
        {
            start = at;
            var op = (ILOpCode)(bytes[at++] is var first && first == TwoBytePrefix ? (first << 8) | bytes[at++] : first);
            code.Add(Local(op) ?? Constant(op) ?? Jump(op) ?? Calculation(op) ?? Conversion(op) ?? Access(op) ?? Other(op));
        }

        return code;
    }

    private int Int16() => BitConverter.ToUInt16(bytes, (at += sizeof(short)) - sizeof(short));

    private int Int32() => BitConverter.ToInt32(bytes, (at += sizeof(int)) - sizeof(int));

    private long Int64() => BitConverter.ToInt64(bytes, (at += sizeof(long)) - sizeof(long));

    private int Target(bool isShort) => (isShort ? (sbyte)bytes[at++] : Int32()) + at;

    private Instruction Plain(Step step, int number = 0) => new(step, start) { Number = number };

    private Instruction Typed(Step step, TypeCode type, Modes modes = Modes.None) => new(step, start) { Type = type, Modes = modes };

    private Instruction Push(Value constant) => new(Step.Constant, start) { Constant = constant };

    private Instruction Binary(Operator operation, Modes modes = Modes.None) =>
        new(operation >= Operator.Equal ? Step.Compare : Step.Binary, start) { Operator = operation, Modes = modes };

    private Instruction? Local(ILOpCode op) => op switch
    {
        >= ILOpCode.Ldarg_0 and <= ILOpCode.Ldarg_3 => Plain(Step.LoadLocal, op - ILOpCode.Ldarg_0),
        >= ILOpCode.Ldloc_0 and <= ILOpCode.Ldloc_3 => Plain(Step.LoadLocal, arguments + (op - ILOpCode.Ldloc_0)),
        >= ILOpCode.Stloc_0 and <= ILOpCode.Stloc_3 => Plain(Step.StoreLocal, arguments + (op - ILOpCode.Stloc_0)),
        ILOpCode.Ldarg_s or ILOpCode.Ldarg => Plain(Step.LoadLocal, op == ILOpCode.Ldarg ? Int16() : bytes[at++]),
        ILOpCode.Ldarga_s or ILOpCode.Ldarga => Plain(Step.AddressOfLocal, op == ILOpCode.Ldarga ? Int16() : bytes[at++]),
        ILOpCode.Starg_s or ILOpCode.Starg => Plain(Step.StoreLocal, op == ILOpCode.Starg ? Int16() : bytes[at++]),
        ILOpCode.Ldloc_s or ILOpCode.Ldloc => Plain(Step.LoadLocal, arguments + (op == ILOpCode.Ldloc ? Int16() : bytes[at++])),
        ILOpCode.Ldloca_s or ILOpCode.Ldloca => Plain(Step.AddressOfLocal, arguments + (op == ILOpCode.Ldloca ? Int16() : bytes[at++])),
        ILOpCode.Stloc_s or ILOpCode.Stloc => Plain(Step.StoreLocal, arguments + (op == ILOpCode.Stloc ? Int16() : bytes[at++])),
        _ => null,
    };

    private Instruction? Constant(ILOpCode op) => op switch
    {
        ILOpCode.Ldnull => Push(Value.Null),
        >= ILOpCode.Ldc_i4_m1 and <= ILOpCode.Ldc_i4_8 => Push(Value.Of((int)op - (int)ILOpCode.Ldc_i4_0)),
        ILOpCode.Ldc_i4_s => Push(Value.Of((sbyte)bytes[at++])),
        ILOpCode.Ldc_i4 => Push(Value.Of(Int32())),
        ILOpCode.Ldc_i8 => Push(Value.Of(Int64())),
        ILOpCode.Ldc_r4 => Push(Value.Of(BitConverter.Int32BitsToSingle(Int32()))),
        ILOpCode.Ldc_r8 => Push(Value.Of(BitConverter.Int64BitsToDouble(Int64()))),
        ILOpCode.Ldstr => Plain(Step.Text, Int32()),
        ILOpCode.Ldtoken => Plain(Step.Token, Int32()),
        ILOpCode.Sizeof => Plain(Step.SizeOf, Int32()),
        _ => null,
    };

    private Instruction? Jump(ILOpCode op) => op switch
    {
        ILOpCode.Br_s or ILOpCode.Br => Plain(Step.Jump, Target(op == ILOpCode.Br_s)),
        ILOpCode.Brfalse_s or ILOpCode.Brfalse => Plain(Step.JumpIfFalse, Target(op == ILOpCode.Brfalse_s)),
        ILOpCode.Brtrue_s or ILOpCode.Brtrue => Plain(Step.JumpIfTrue, Target(op == ILOpCode.Brtrue_s)),
        >= ILOpCode.Beq_s and <= ILOpCode.Blt_un_s => CompareAndJump(op - ILOpCode.Beq_s, isShort: true),
        >= ILOpCode.Beq and <= ILOpCode.Blt_un => CompareAndJump(op - ILOpCode.Beq, isShort: false),
        ILOpCode.Leave_s or ILOpCode.Leave => Plain(Step.Leave, Target(op == ILOpCode.Leave_s)),
        ILOpCode.Switch => Switch(),
        ILOpCode.Ret => Plain(Step.Return),
        ILOpCode.Endfinally or ILOpCode.Endfilter => Plain(Step.EndHandler),
        ILOpCode.Throw => Plain(Step.Throw),
        ILOpCode.Rethrow => Plain(Step.Rethrow),
        _ => null,
    };

    private Instruction CompareAndJump(int relation, bool isShort)
    {
        var isUnsigned = relation >= Relations.Length;
        var operation = relation == Relations.Length ? Operator.NotEqual : Relations[relation % Relations.Length];
        code.Add(Binary(operation, isUnsigned ? Modes.Unsigned : Modes.None));
        return Plain(Step.JumpIfTrue, Target(isShort));
    }

    private Instruction Switch()
    {
        var targets = new int[Int32()];
        var end = at + (sizeof(int) * targets.Length);
        for (var k = 0; k < targets.Length; k++)
        {
            targets[k] = end + Int32();
        }

        return new(Step.Switch, start) { Targets = targets };
    }

    private Instruction? Calculation(ILOpCode op) => op switch
    {
        ILOpCode.Add => Binary(Operator.Add),
        ILOpCode.Sub => Binary(Operator.Subtract),
        ILOpCode.Mul => Binary(Operator.Multiply),
        ILOpCode.Div => Binary(Operator.Divide),
        ILOpCode.Div_un => Binary(Operator.Divide, Modes.Unsigned),
        ILOpCode.Rem => Binary(Operator.Remainder),
        ILOpCode.Rem_un => Binary(Operator.Remainder, Modes.Unsigned),
        ILOpCode.And => Binary(Operator.And),
        ILOpCode.Or => Binary(Operator.Or),
        ILOpCode.Xor => Binary(Operator.Xor),
        ILOpCode.Shl => Binary(Operator.ShiftLeft),
        ILOpCode.Shr => Binary(Operator.ShiftRight),
        ILOpCode.Shr_un => Binary(Operator.ShiftRight, Modes.Unsigned),
        ILOpCode.Add_ovf => Binary(Operator.Add, Modes.Checked),
        ILOpCode.Add_ovf_un => Binary(Operator.Add, Modes.Checked | Modes.Unsigned),
        ILOpCode.Sub_ovf => Binary(Operator.Subtract, Modes.Checked),
        ILOpCode.Sub_ovf_un => Binary(Operator.Subtract, Modes.Checked | Modes.Unsigned),
        ILOpCode.Mul_ovf => Binary(Operator.Multiply, Modes.Checked),
        ILOpCode.Mul_ovf_un => Binary(Operator.Multiply, Modes.Checked | Modes.Unsigned),
        ILOpCode.Ceq => Binary(Operator.Equal),
        ILOpCode.Cgt => Binary(Operator.Greater),
        ILOpCode.Cgt_un => Binary(Operator.Greater, Modes.Unsigned),
        ILOpCode.Clt => Binary(Operator.Less),
        ILOpCode.Clt_un => Binary(Operator.Less, Modes.Unsigned),
        ILOpCode.Neg => Plain(Step.Negate),
        ILOpCode.Not => Plain(Step.Complement),
        _ => null,
    };

    private Instruction? Conversion(ILOpCode op) => op switch
    {
        >= ILOpCode.Conv_i1 and <= ILOpCode.Conv_i8 => Typed(Step.Convert, FromUnsigned[op - ILOpCode.Conv_i1]),
        ILOpCode.Conv_u1 => Typed(Step.Convert, TypeCode.Byte),
        ILOpCode.Conv_u2 => Typed(Step.Convert, TypeCode.UInt16),
        ILOpCode.Conv_u4 => Typed(Step.Convert, TypeCode.UInt32),
        ILOpCode.Conv_u8 or ILOpCode.Conv_u => Typed(Step.Convert, TypeCode.UInt64),
        ILOpCode.Conv_i => Typed(Step.Convert, TypeCode.Int64),
        ILOpCode.Conv_r4 => Typed(Step.Convert, TypeCode.Single),
        ILOpCode.Conv_r8 => Typed(Step.Convert, TypeCode.Double),
        ILOpCode.Conv_r_un => Typed(Step.Convert, TypeCode.Double, Modes.Unsigned),
        >= ILOpCode.Conv_ovf_i1_un and <= ILOpCode.Conv_ovf_u_un =>
            Typed(Step.Convert, FromUnsigned[op - ILOpCode.Conv_ovf_i1_un], Modes.Checked | Modes.Unsigned),
        >= ILOpCode.Conv_ovf_i1 and <= ILOpCode.Conv_ovf_u8 =>
            Typed(Step.Convert, TypeCode.SByte + (op - ILOpCode.Conv_ovf_i1), Modes.Checked),
        ILOpCode.Conv_ovf_i => Typed(Step.Convert, TypeCode.Int64, Modes.Checked),
        ILOpCode.Conv_ovf_u => Typed(Step.Convert, TypeCode.UInt64, Modes.Checked),
        _ => null,
    };

    private Instruction? Access(ILOpCode op) => op switch
    {
        >= ILOpCode.Ldind_i1 and <= ILOpCode.Ldind_ref => Typed(Step.Load, Loaded[op - ILOpCode.Ldind_i1]),
        >= ILOpCode.Ldelem_i1 and <= ILOpCode.Ldelem_ref => Typed(Step.LoadElement, Loaded[op - ILOpCode.Ldelem_i1]),
        (>= ILOpCode.Stind_ref and <= ILOpCode.Stind_r8) or ILOpCode.Stind_i => Typed(Step.Store, TypeCode.Object),
        >= ILOpCode.Stelem_i and <= ILOpCode.Stelem_ref => Typed(Step.StoreElement, TypeCode.Object),
        ILOpCode.Ldobj => Plain(Step.Load, Int32()),
        ILOpCode.Stobj => Plain(Step.Store, Int32()),
        ILOpCode.Initobj => Plain(Step.Clear, Int32()),
        ILOpCode.Ldelem => Plain(Step.LoadElement, Int32()),
        ILOpCode.Stelem => Plain(Step.StoreElement, Int32()),
        ILOpCode.Ldelema => new(Step.AddressOfElement, start) { Number = Int32(), IsReadOnly = Take(ref isReadOnly) },
        ILOpCode.Newarr => Plain(Step.NewArray, Int32()),
        ILOpCode.Ldlen => Plain(Step.Length),
        ILOpCode.Ldfld => Plain(Step.LoadField, Int32()),
        ILOpCode.Ldflda => Plain(Step.AddressOfField, Int32()),
        ILOpCode.Stfld => Plain(Step.StoreField, Int32()),
        ILOpCode.Ldsfld => Plain(Step.LoadStatic, Int32()),
        ILOpCode.Ldsflda => Plain(Step.AddressOfStatic, Int32()),
        ILOpCode.Stsfld => Plain(Step.StoreStatic, Int32()),
        ILOpCode.Localloc => Plain(Step.Allocate),
        ILOpCode.Cpblk => Plain(Step.CopyBytes),
        ILOpCode.Initblk => Plain(Step.ClearBytes),
        _ => null,
    };

    private static T Take<T>(ref T prefix)
        where T : struct
    {
        (var taken, prefix) = (prefix, default);
        return taken;
    }

    private Instruction Other(ILOpCode op)
    {
        constraint = op == ILOpCode.Constrained ? Int32() : constraint;
        isReadOnly |= op == ILOpCode.Readonly;
        at += op == ILOpCode.Unaligned ? 1 : 0;
        Instruction Calling(Step step) => new(step, start) { Number = Int32(), Constraint = Take(ref constraint) };

        return op switch
        {
            ILOpCode.Nop or ILOpCode.Constrained or ILOpCode.Readonly or ILOpCode.Volatile or ILOpCode.Tail or ILOpCode.Unaligned =>
                Plain(Step.Nothing),
            ILOpCode.Dup => Plain(Step.Duplicate),
            ILOpCode.Pop => Plain(Step.Pop),
            ILOpCode.Call => Calling(Step.Call),
            ILOpCode.Callvirt => Calling(Step.CallVirtual),
            ILOpCode.Newobj => Calling(Step.New),
            ILOpCode.Ldftn => Calling(Step.LoadMethod),
            ILOpCode.Ldvirtftn => Calling(Step.LoadVirtualMethod),
            ILOpCode.Box => Plain(Step.Box, Int32()),
            ILOpCode.Unbox => Plain(Step.AddressInBox, Int32()),
            ILOpCode.Unbox_any => Plain(Step.Unbox, Int32()),
            ILOpCode.Castclass => Plain(Step.Cast, Int32()),
            ILOpCode.Isinst => Plain(Step.As, Int32()),
            ILOpCode.Jmp or ILOpCode.Calli or ILOpCode.Cpobj or ILOpCode.Refanyval or ILOpCode.Mkrefany => Plain(Step.Unsupported, Int32()),
            _ => Plain(Step.Unsupported),
        };
    }
}
