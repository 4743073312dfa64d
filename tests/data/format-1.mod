MODULE BP_part
  ! Written by Beadpath from part
  PERS tooldata tLaser:=[TRUE,[[0,0,400],[1,0,0,0]],[1,[0,0,1],[1,0,0,0],0,0,0]];
  PERS wobjdata wTable:=[FALSE,TRUE,"",[[1300,0,500],[1,0,0,0]],[[0,0,0],[1,0,0,0]]];
  CONST speeddata vDeposit_5:=[5,500,5000,1000];
  CONST speeddata vDeposit_7_273:=[7.273,500,5000,1000];
  CONST speeddata vDeposit_10_909:=[10.909,500,5000,1000];
  CONST speeddata vDeposit_16:=[16,500,5000,1000];
  CONST speeddata vApproach:=[20,500,5000,1000];
  CONST speeddata vDeposit_24:=[24,500,5000,1000];
  CONST speeddata vTravel:=[100,500,5000,1000];
  VAR MDlaswelddata startWeldData:=[1,3,6,1900,0,2000,1,0,0,0.4,0.24,2];
  VAR MDlaswelddata nominalWeldData:=[0,0,0,0,0,0,0,0,0,0,0,0];
  VAR MDlaswelddata endWeldData:=[0,0,0,0,0,0,0,0,0,0,0,0];
  VAR num FirstLayer:=1;
  CONST robtarget BB1_Layer1_Path_0_Loc0_app:=[[18.327,0.165,10.000],[0,0,1,0],[0,0,0,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  CONST robtarget BB1_Layer1_Path_0_Loc0:=[[18.327,0.165,0.000],[0,0,1,0],[0,0,0,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  CONST robtarget BB1_Layer1_Path_0_Loc1:=[[18.131,1.142,0.000],[0,0,1,0],[0,0,0,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  CONST robtarget BB1_Layer1_Path_0_Loc1_nom:=[[17.653,2.016,0.000],[0,0,1,0],[0,0,0,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  CONST robtarget BB1_Layer1_Path_0_Loc2:=[[16.466,2.992,0.000],[0,0,1,0],[0,0,0,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  CONST robtarget BB1_Layer1_Path_0_Loc3:=[[14.968,3.333,0.000],[0,0,1,0],[0,0,0,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  CONST robtarget BB1_Layer1_Path_0_Loc4:=[[-4.968,3.333,0.000],[0,0,1,0],[0,0,0,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  CONST robtarget BB1_Layer1_Path_0_Loc5:=[[-7.293,2.418,0.000],[0,0,1,0],[0,0,0,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  CONST robtarget BB1_Layer1_Path_0_Loc6:=[[-8.329,0.144,0.000],[0,0,1,0],[0,0,0,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  CONST robtarget BB1_Layer1_Path_0_Loc7:=[[-7.493,-2.211,0.000],[0,0,1,0],[-1,0,-1,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  CONST robtarget BB1_Layer1_Path_0_Loc8:=[[-5.255,-3.322,0.000],[0,0,1,0],[-1,0,-1,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  CONST robtarget BB1_Layer1_Path_0_Loc9:=[[15.255,-3.322,0.000],[0,0,1,0],[-1,0,-1,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  CONST robtarget BB1_Layer1_Path_0_Loc10:=[[16.812,-2.796,0.000],[0,0,1,0],[-1,0,-1,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  CONST robtarget BB1_Layer1_Path_0_Loc11:=[[17.929,-1.589,0.000],[0,0,1,0],[-1,0,-1,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  CONST robtarget BB1_Layer1_Path_0_Loc12:=[[18.332,0.004,0.000],[0,0,1,0],[0,0,0,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  CONST robtarget BB1_Layer1_Path_0_Loc13:=[[17.924,1.597,0.000],[0,0,1,0],[0,0,0,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  CONST robtarget BB1_Layer1_Path_0_Loc14:=[[16.328,0.000,0.000],[0,0,1,0],[0,0,0,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  CONST robtarget BB1_Layer1_Path_0_Loc15:=[[-6.328,0.000,0.000],[0,0,1,0],[0,0,0,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  CONST robtarget BB1_Layer1_Path_0_Loc15_back:=[[-4.328,0.000,0.000],[0,0,1,0],[0,0,0,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  CONST robtarget BB1_Layer1_Path_0_Loc15_end:=[[-4.328,0.000,10.000],[0,0,1,0],[0,0,0,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  CONST robtarget BB1_Layer2_Path_0_Loc0_app:=[[-8.327,-0.165,12.000],[0,0,1,0],[-1,0,-1,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  CONST robtarget BB1_Layer2_Path_0_Loc0:=[[-8.327,-0.165,2.000],[0,0,1,0],[-1,0,-1,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  CONST robtarget BB1_Layer2_Path_0_Loc1:=[[-8.131,-1.142,2.000],[0,0,1,0],[-1,0,-1,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  CONST robtarget BB1_Layer2_Path_0_Loc1_nom:=[[-7.653,-2.016,2.000],[0,0,1,0],[-1,0,-1,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  CONST robtarget BB1_Layer2_Path_0_Loc2:=[[-6.466,-2.992,2.000],[0,0,1,0],[-1,0,-1,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  CONST robtarget BB1_Layer2_Path_0_Loc3:=[[-4.968,-3.333,2.000],[0,0,1,0],[-1,0,-1,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  CONST robtarget BB1_Layer2_Path_0_Loc4:=[[14.968,-3.333,2.000],[0,0,1,0],[-1,0,-1,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  CONST robtarget BB1_Layer2_Path_0_Loc5:=[[17.293,-2.418,2.000],[0,0,1,0],[-1,0,-1,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  CONST robtarget BB1_Layer2_Path_0_Loc6:=[[18.329,-0.144,2.000],[0,0,1,0],[-1,0,-1,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  CONST robtarget BB1_Layer2_Path_0_Loc7:=[[17.493,2.211,2.000],[0,0,1,0],[0,0,0,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  CONST robtarget BB1_Layer2_Path_0_Loc8:=[[15.255,3.322,2.000],[0,0,1,0],[0,0,0,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  CONST robtarget BB1_Layer2_Path_0_Loc9:=[[-5.255,3.322,2.000],[0,0,1,0],[0,0,0,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  CONST robtarget BB1_Layer2_Path_0_Loc10:=[[-6.812,2.796,2.000],[0,0,1,0],[0,0,0,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  CONST robtarget BB1_Layer2_Path_0_Loc11:=[[-7.929,1.589,2.000],[0,0,1,0],[0,0,0,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  CONST robtarget BB1_Layer2_Path_0_Loc12:=[[-8.332,-0.004,2.000],[0,0,1,0],[-1,0,-1,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  CONST robtarget BB1_Layer2_Path_0_Loc13:=[[-7.924,-1.597,2.000],[0,0,1,0],[-1,0,-1,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  CONST robtarget BB1_Layer2_Path_0_Loc14:=[[-6.328,0.000,2.000],[0,0,1,0],[0,0,0,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  CONST robtarget BB1_Layer2_Path_0_Loc15:=[[16.328,0.000,2.000],[0,0,1,0],[0,0,0,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  CONST robtarget BB1_Layer2_Path_0_Loc15_back:=[[14.328,0.000,2.000],[0,0,1,0],[0,0,0,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  CONST robtarget BB1_Layer2_Path_0_Loc15_end:=[[14.328,0.000,12.000],[0,0,1,0],[0,0,0,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  CONST robtarget BB1_Layer3_Path_0_Loc0_app:=[[18.327,0.165,14.000],[0,0,1,0],[0,0,0,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  CONST robtarget BB1_Layer3_Path_0_Loc0:=[[18.327,0.165,4.000],[0,0,1,0],[0,0,0,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  CONST robtarget BB1_Layer3_Path_0_Loc1:=[[18.131,1.142,4.000],[0,0,1,0],[0,0,0,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  CONST robtarget BB1_Layer3_Path_0_Loc1_nom:=[[17.653,2.016,4.000],[0,0,1,0],[0,0,0,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  CONST robtarget BB1_Layer3_Path_0_Loc2:=[[16.466,2.992,4.000],[0,0,1,0],[0,0,0,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  CONST robtarget BB1_Layer3_Path_0_Loc3:=[[14.968,3.333,4.000],[0,0,1,0],[0,0,0,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  CONST robtarget BB1_Layer3_Path_0_Loc4:=[[-4.968,3.333,4.000],[0,0,1,0],[0,0,0,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  CONST robtarget BB1_Layer3_Path_0_Loc5:=[[-7.293,2.418,4.000],[0,0,1,0],[0,0,0,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  CONST robtarget BB1_Layer3_Path_0_Loc6:=[[-8.329,0.144,4.000],[0,0,1,0],[0,0,0,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  CONST robtarget BB1_Layer3_Path_0_Loc7:=[[-7.493,-2.211,4.000],[0,0,1,0],[-1,0,-1,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  CONST robtarget BB1_Layer3_Path_0_Loc8:=[[-5.255,-3.322,4.000],[0,0,1,0],[-1,0,-1,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  CONST robtarget BB1_Layer3_Path_0_Loc9:=[[15.255,-3.322,4.000],[0,0,1,0],[-1,0,-1,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  CONST robtarget BB1_Layer3_Path_0_Loc10:=[[16.812,-2.796,4.000],[0,0,1,0],[-1,0,-1,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  CONST robtarget BB1_Layer3_Path_0_Loc11:=[[17.929,-1.589,4.000],[0,0,1,0],[-1,0,-1,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  CONST robtarget BB1_Layer3_Path_0_Loc12:=[[18.332,0.004,4.000],[0,0,1,0],[0,0,0,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  CONST robtarget BB1_Layer3_Path_0_Loc13:=[[17.924,1.597,4.000],[0,0,1,0],[0,0,0,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  CONST robtarget BB1_Layer3_Path_0_Loc14:=[[16.328,0.000,4.000],[0,0,1,0],[0,0,0,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  CONST robtarget BB1_Layer3_Path_0_Loc15:=[[-6.328,0.000,4.000],[0,0,1,0],[0,0,0,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  CONST robtarget BB1_Layer3_Path_0_Loc15_back:=[[-4.328,0.000,4.000],[0,0,1,0],[0,0,0,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  CONST robtarget BB1_Layer3_Path_0_Loc15_end:=[[-4.328,0.000,14.000],[0,0,1,0],[0,0,0,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  CONST robtarget BB1_Layer4_Path_0_Loc0_app:=[[18.327,0.165,16.000],[0,0,1,0],[0,0,0,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  CONST robtarget BB1_Layer4_Path_0_Loc0:=[[18.327,0.165,6.000],[0,0,1,0],[0,0,0,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  CONST robtarget BB1_Layer4_Path_0_Loc1:=[[18.131,1.142,6.000],[0,0,1,0],[0,0,0,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  CONST robtarget BB1_Layer4_Path_0_Loc1_nom:=[[17.653,2.016,6.000],[0,0,1,0],[0,0,0,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  CONST robtarget BB1_Layer4_Path_0_Loc2:=[[16.466,2.992,6.000],[0,0,1,0],[0,0,0,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  CONST robtarget BB1_Layer4_Path_0_Loc3:=[[14.968,3.333,6.000],[0,0,1,0],[0,0,0,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  CONST robtarget BB1_Layer4_Path_0_Loc4:=[[-4.968,3.333,6.000],[0,0,1,0],[0,0,0,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  CONST robtarget BB1_Layer4_Path_0_Loc5:=[[-7.293,2.418,6.000],[0,0,1,0],[0,0,0,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  CONST robtarget BB1_Layer4_Path_0_Loc6:=[[-8.329,0.144,6.000],[0,0,1,0],[0,0,0,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  CONST robtarget BB1_Layer4_Path_0_Loc7:=[[-7.493,-2.211,6.000],[0,0,1,0],[-1,0,-1,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  CONST robtarget BB1_Layer4_Path_0_Loc8:=[[-5.255,-3.322,6.000],[0,0,1,0],[-1,0,-1,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  CONST robtarget BB1_Layer4_Path_0_Loc9:=[[15.255,-3.322,6.000],[0,0,1,0],[-1,0,-1,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  CONST robtarget BB1_Layer4_Path_0_Loc10:=[[16.812,-2.796,6.000],[0,0,1,0],[-1,0,-1,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  CONST robtarget BB1_Layer4_Path_0_Loc11:=[[17.929,-1.589,6.000],[0,0,1,0],[-1,0,-1,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  CONST robtarget BB1_Layer4_Path_0_Loc12:=[[18.332,0.004,6.000],[0,0,1,0],[0,0,0,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  CONST robtarget BB1_Layer4_Path_0_Loc13:=[[17.924,1.597,6.000],[0,0,1,0],[0,0,0,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  CONST robtarget BB1_Layer4_Path_0_Loc14:=[[16.328,0.000,6.000],[0,0,1,0],[0,0,0,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  CONST robtarget BB1_Layer4_Path_0_Loc15:=[[-6.328,0.000,6.000],[0,0,1,0],[0,0,0,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  CONST robtarget BB1_Layer4_Path_0_Loc15_back:=[[-4.328,0.000,6.000],[0,0,1,0],[0,0,0,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  CONST robtarget BB1_Layer4_Path_0_Loc15_end:=[[-4.328,0.000,16.000],[0,0,1,0],[0,0,0,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];

  PROC main()
    ConfJ\On;
    ConfL\On;
    CirPathMode\ObjectFrame;
    IF FirstLayer<=1 THEN
      TPWrite "Layer 1";
      Operation_BB1_Layer1_Path_0;
    ENDIF
    IF FirstLayer<=2 THEN
      TPWrite "Layer 2";
      Operation_BB1_Layer2_Path_0;
    ENDIF
    IF FirstLayer<=3 THEN
      TPWrite "Layer 3";
      Operation_BB1_Layer3_Path_0;
    ENDIF
    IF FirstLayer<=4 THEN
      TPWrite "Layer 4";
      Operation_BB1_Layer4_Path_0;
    ENDIF
  ENDPROC

  PROC Operation_BB1_Layer1_Path_0()
    MoveJ BB1_Layer1_Path_0_Loc0_app,vTravel,fine,tLaser\WObj:=wTable;
    MDL\MDLOn,BB1_Layer1_Path_0_Loc0,vApproach,fine,startWeldData,tLaser,wTable;
    MDL\MDLStart,BB1_Layer1_Path_0_Loc0,vDeposit_5,z1,startWeldData,tLaser,wTable;
    MDC BB1_Layer1_Path_0_Loc1,BB1_Layer1_Path_0_Loc1_nom,vDeposit_5,z1,nominalWeldData,tLaser,wTable;
    MDC BB1_Layer1_Path_0_Loc2,BB1_Layer1_Path_0_Loc3,vDeposit_7_273,z0,nominalWeldData,tLaser,wTable;
    MDL BB1_Layer1_Path_0_Loc4,vDeposit_7_273,z0,nominalWeldData,tLaser,wTable;
    MDC BB1_Layer1_Path_0_Loc5,BB1_Layer1_Path_0_Loc6,vDeposit_7_273,z0,nominalWeldData,tLaser,wTable;
    MDC BB1_Layer1_Path_0_Loc7,BB1_Layer1_Path_0_Loc8,vDeposit_7_273,z0,nominalWeldData,tLaser,wTable;
    MDL BB1_Layer1_Path_0_Loc9,vDeposit_7_273,z0,nominalWeldData,tLaser,wTable;
    MDC BB1_Layer1_Path_0_Loc10,BB1_Layer1_Path_0_Loc11,vDeposit_7_273,z0,nominalWeldData,tLaser,wTable;
    MDC BB1_Layer1_Path_0_Loc12,BB1_Layer1_Path_0_Loc13,vDeposit_7_273,z0,nominalWeldData,tLaser,wTable;
    MDL BB1_Layer1_Path_0_Loc14,vDeposit_16,z0,nominalWeldData,tLaser,wTable;
    MDL BB1_Layer1_Path_0_Loc15,vDeposit_7_273,z0,nominalWeldData,tLaser,wTable;
    MDL\MDLStop,BB1_Layer1_Path_0_Loc15_back,vDeposit_7_273,z0,endWeldData,tLaser,wTable;
    MDL\MDLOff,BB1_Layer1_Path_0_Loc15_back,vDeposit_7_273,fine,endWeldData,tLaser,wTable;
    MoveL BB1_Layer1_Path_0_Loc15_end,vApproach,fine,tLaser\WObj:=wTable;
  ENDPROC

  PROC Operation_BB1_Layer2_Path_0()
    MoveL BB1_Layer2_Path_0_Loc0_app,vTravel,z10,tLaser\WObj:=wTable;
    MDL\MDLOn,BB1_Layer2_Path_0_Loc0,vApproach,fine,startWeldData,tLaser,wTable;
    MDL\MDLStart,BB1_Layer2_Path_0_Loc0,vDeposit_10_909,z0,startWeldData,tLaser,wTable;
    MDC BB1_Layer2_Path_0_Loc1,BB1_Layer2_Path_0_Loc1_nom,vDeposit_10_909,z0,nominalWeldData,tLaser,wTable;
    MDC BB1_Layer2_Path_0_Loc2,BB1_Layer2_Path_0_Loc3,vDeposit_10_909,z0,nominalWeldData,tLaser,wTable;
    MDL BB1_Layer2_Path_0_Loc4,vDeposit_10_909,z0,nominalWeldData,tLaser,wTable;
    MDC BB1_Layer2_Path_0_Loc5,BB1_Layer2_Path_0_Loc6,vDeposit_10_909,z0,nominalWeldData,tLaser,wTable;
    MDC BB1_Layer2_Path_0_Loc7,BB1_Layer2_Path_0_Loc8,vDeposit_10_909,z0,nominalWeldData,tLaser,wTable;
    MDL BB1_Layer2_Path_0_Loc9,vDeposit_10_909,z0,nominalWeldData,tLaser,wTable;
    MDC BB1_Layer2_Path_0_Loc10,BB1_Layer2_Path_0_Loc11,vDeposit_10_909,z0,nominalWeldData,tLaser,wTable;
    MDC BB1_Layer2_Path_0_Loc12,BB1_Layer2_Path_0_Loc13,vDeposit_10_909,z0,nominalWeldData,tLaser,wTable;
    MDL BB1_Layer2_Path_0_Loc14,vDeposit_24,z0,nominalWeldData,tLaser,wTable;
    MDL BB1_Layer2_Path_0_Loc15,vDeposit_10_909,z0,nominalWeldData,tLaser,wTable;
    MDL\MDLStop,BB1_Layer2_Path_0_Loc15_back,vDeposit_10_909,z0,endWeldData,tLaser,wTable;
    MDL\MDLOff,BB1_Layer2_Path_0_Loc15_back,vDeposit_10_909,fine,endWeldData,tLaser,wTable;
    MoveL BB1_Layer2_Path_0_Loc15_end,vApproach,fine,tLaser\WObj:=wTable;
  ENDPROC

  PROC Operation_BB1_Layer3_Path_0()
    MoveL BB1_Layer3_Path_0_Loc0_app,vTravel,z10,tLaser\WObj:=wTable;
    MDL\MDLOn,BB1_Layer3_Path_0_Loc0,vApproach,fine,startWeldData,tLaser,wTable;
    MDL\MDLStart,BB1_Layer3_Path_0_Loc0,vDeposit_10_909,z0,startWeldData,tLaser,wTable;
    MDC BB1_Layer3_Path_0_Loc1,BB1_Layer3_Path_0_Loc1_nom,vDeposit_10_909,z0,nominalWeldData,tLaser,wTable;
    MDC BB1_Layer3_Path_0_Loc2,BB1_Layer3_Path_0_Loc3,vDeposit_10_909,z0,nominalWeldData,tLaser,wTable;
    MDL BB1_Layer3_Path_0_Loc4,vDeposit_10_909,z0,nominalWeldData,tLaser,wTable;
    MDC BB1_Layer3_Path_0_Loc5,BB1_Layer3_Path_0_Loc6,vDeposit_10_909,z0,nominalWeldData,tLaser,wTable;
    MDC BB1_Layer3_Path_0_Loc7,BB1_Layer3_Path_0_Loc8,vDeposit_10_909,z0,nominalWeldData,tLaser,wTable;
    MDL BB1_Layer3_Path_0_Loc9,vDeposit_10_909,z0,nominalWeldData,tLaser,wTable;
    MDC BB1_Layer3_Path_0_Loc10,BB1_Layer3_Path_0_Loc11,vDeposit_10_909,z0,nominalWeldData,tLaser,wTable;
    MDC BB1_Layer3_Path_0_Loc12,BB1_Layer3_Path_0_Loc13,vDeposit_10_909,z0,nominalWeldData,tLaser,wTable;
    MDL BB1_Layer3_Path_0_Loc14,vDeposit_24,z0,nominalWeldData,tLaser,wTable;
    MDL BB1_Layer3_Path_0_Loc15,vDeposit_10_909,z0,nominalWeldData,tLaser,wTable;
    MDL\MDLStop,BB1_Layer3_Path_0_Loc15_back,vDeposit_10_909,z0,endWeldData,tLaser,wTable;
    MDL\MDLOff,BB1_Layer3_Path_0_Loc15_back,vDeposit_10_909,fine,endWeldData,tLaser,wTable;
    MoveL BB1_Layer3_Path_0_Loc15_end,vApproach,fine,tLaser\WObj:=wTable;
  ENDPROC

  PROC Operation_BB1_Layer4_Path_0()
    MoveL BB1_Layer4_Path_0_Loc0_app,vTravel,z10,tLaser\WObj:=wTable;
    MDL\MDLOn,BB1_Layer4_Path_0_Loc0,vApproach,fine,startWeldData,tLaser,wTable;
    MDL\MDLStart,BB1_Layer4_Path_0_Loc0,vDeposit_10_909,z0,startWeldData,tLaser,wTable;
    MDC BB1_Layer4_Path_0_Loc1,BB1_Layer4_Path_0_Loc1_nom,vDeposit_10_909,z0,nominalWeldData,tLaser,wTable;
    MDC BB1_Layer4_Path_0_Loc2,BB1_Layer4_Path_0_Loc3,vDeposit_10_909,z0,nominalWeldData,tLaser,wTable;
    MDL BB1_Layer4_Path_0_Loc4,vDeposit_10_909,z0,nominalWeldData,tLaser,wTable;
    MDC BB1_Layer4_Path_0_Loc5,BB1_Layer4_Path_0_Loc6,vDeposit_10_909,z0,nominalWeldData,tLaser,wTable;
    MDC BB1_Layer4_Path_0_Loc7,BB1_Layer4_Path_0_Loc8,vDeposit_10_909,z0,nominalWeldData,tLaser,wTable;
    MDL BB1_Layer4_Path_0_Loc9,vDeposit_10_909,z0,nominalWeldData,tLaser,wTable;
    MDC BB1_Layer4_Path_0_Loc10,BB1_Layer4_Path_0_Loc11,vDeposit_10_909,z0,nominalWeldData,tLaser,wTable;
    MDC BB1_Layer4_Path_0_Loc12,BB1_Layer4_Path_0_Loc13,vDeposit_10_909,z0,nominalWeldData,tLaser,wTable;
    MDL BB1_Layer4_Path_0_Loc14,vDeposit_24,z0,nominalWeldData,tLaser,wTable;
    MDL BB1_Layer4_Path_0_Loc15,vDeposit_10_909,z0,nominalWeldData,tLaser,wTable;
    MDL\MDLStop,BB1_Layer4_Path_0_Loc15_back,vDeposit_10_909,z0,endWeldData,tLaser,wTable;
    MDL\MDLOff,BB1_Layer4_Path_0_Loc15_back,vDeposit_10_909,fine,endWeldData,tLaser,wTable;
    MoveL BB1_Layer4_Path_0_Loc15_end,vApproach,fine,tLaser\WObj:=wTable;
  ENDPROC
ENDMODULE
