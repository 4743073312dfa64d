MODULE BP_block
  ! Written by Beadpath from block
  LOCAL PERS tooldata tLaser:=[TRUE,[[0,0,400],[1,0,0,0]],[1,[0,0,1],[1,0,0,0],0,0,0]];
  LOCAL PERS wobjdata wTable:=[FALSE,TRUE,"",[[1300,0,500],[1,0,0,0]],[[0,0,0],[1,0,0,0]]];
  LOCAL VAR MDlaswelddata startWeldData:=[1,3,6,1900,0,2000,1,0,0,0.4,0.24,2];
  LOCAL VAR MDlaswelddata nominalWeldData:=[0,0,0,0,0,0,0,0,0,0,0,0];
  LOCAL VAR MDlaswelddata endWeldData:=[0,0,0,0,0,0,0,0,0,0,0,0];
  LOCAL VAR num FirstLayer:=1;
  LOCAL CONST speeddata vDeposit_8_421:=[8.421,500,5000,1000];
  LOCAL CONST speeddata vDeposit_9:=[9,500,5000,1000];
  LOCAL CONST speeddata vDeposit_9_412:=[9.412,500,5000,1000];
  LOCAL CONST speeddata vDeposit_10:=[10,500,5000,1000];
  LOCAL CONST speeddata vDeposit_10_667:=[10.667,500,5000,1000];
  LOCAL CONST speeddata vDeposit:=[12,500,5000,1000];
  LOCAL CONST speeddata vDeposit_12_632:=[12.632,500,5000,1000];
  LOCAL CONST speeddata vDeposit_13_333:=[13.333,500,5000,1000];
  LOCAL CONST speeddata vDeposit_14_118:=[14.118,500,5000,1000];
  LOCAL CONST speeddata vDeposit_15:=[15,500,5000,1000];
  LOCAL CONST speeddata vDeposit_16:=[16,500,5000,1000];
  LOCAL CONST speeddata vDeposit_18_462:=[18.462,500,5000,1000];
  LOCAL CONST speeddata vApproach:=[20,500,5000,1000];
  LOCAL CONST speeddata vDeposit_20:=[20,500,5000,1000];
  LOCAL CONST speeddata vTravel:=[100,500,5000,1000];
  LOCAL CONST robtarget BB1_Layer1_Path_0_Loc0_app:=[[15.500,6.500,10.000],[0,0,1,0],[0,0,0,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  LOCAL CONST robtarget BB1_Layer1_Path_0_Loc0:=[[15.500,6.500,0.000],[0,0,1,0],[0,0,0,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  LOCAL CONST robtarget BB1_Layer1_Path_0_Loc0_nom:=[[13.500,6.500,0.000],[0,0,1,0],[0,0,0,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  LOCAL CONST robtarget BB1_Layer1_Path_0_Loc1:=[[-5.500,6.500,0.000],[0,0,1,0],[0,0,0,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  LOCAL CONST robtarget BB1_Layer1_Path_0_Loc2:=[[-5.500,-6.500,0.000],[0,0,1,0],[-1,0,-1,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  LOCAL CONST robtarget BB1_Layer1_Path_0_Loc3:=[[15.500,-6.500,0.000],[0,0,1,0],[-1,0,-1,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  LOCAL CONST robtarget BB1_Layer1_Path_0_Loc4:=[[15.500,6.500,0.000],[0,0,1,0],[0,0,0,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  LOCAL CONST robtarget BB1_Layer1_Path_0_Loc5:=[[14.000,6.500,0.000],[0,0,1,0],[0,0,0,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  LOCAL CONST robtarget BB1_Layer1_Path_0_Loc6:=[[9.750,3.750,0.000],[0,0,1,0],[0,0,0,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  LOCAL CONST robtarget BB1_Layer1_Path_0_Loc7:=[[-2.750,3.750,0.000],[0,0,1,0],[0,0,0,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  LOCAL CONST robtarget BB1_Layer1_Path_0_Loc8:=[[-2.750,-3.750,0.000],[0,0,1,0],[-1,0,-1,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  LOCAL CONST robtarget BB1_Layer1_Path_0_Loc9:=[[12.750,-3.750,0.000],[0,0,1,0],[-1,0,-1,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  LOCAL CONST robtarget BB1_Layer1_Path_0_Loc10:=[[12.750,1.688,0.000],[0,0,1,0],[0,0,0,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  LOCAL CONST robtarget BB1_Layer1_Path_0_Loc11:=[[6.173,1.227,0.000],[0,0,1,0],[0,0,0,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  LOCAL CONST robtarget BB1_Layer1_Path_0_Loc12:=[[-0.417,1.417,0.000],[0,0,1,0],[0,0,0,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  LOCAL CONST robtarget BB1_Layer1_Path_0_Loc13:=[[-0.417,-1.417,0.000],[0,0,1,0],[-1,0,-1,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  LOCAL CONST robtarget BB1_Layer1_Path_0_Loc14:=[[10.417,-1.417,0.000],[0,0,1,0],[-1,0,-1,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  LOCAL CONST robtarget BB1_Layer1_Path_0_Loc15:=[[10.417,0.242,0.000],[0,0,1,0],[0,0,0,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  LOCAL CONST robtarget BB1_Layer1_Path_0_Loc15_back:=[[10.075,-1.417,0.000],[0,0,1,0],[-1,0,-1,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  LOCAL CONST robtarget BB1_Layer1_Path_0_Loc15_end:=[[10.075,-1.417,10.000],[0,0,1,0],[-1,0,-1,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  LOCAL CONST robtarget BB1_Layer2_Path_0_Loc0_app:=[[-5.500,1.526,12.000],[0,0,1,0],[0,0,0,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  LOCAL CONST robtarget BB1_Layer2_Path_0_Loc0:=[[-5.500,1.526,2.000],[0,0,1,0],[0,0,0,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  LOCAL CONST robtarget BB1_Layer2_Path_0_Loc0_nom:=[[-5.500,-0.474,2.000],[0,0,1,0],[-1,0,-1,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  LOCAL CONST robtarget BB1_Layer2_Path_0_Loc1:=[[-5.500,-6.500,2.000],[0,0,1,0],[-1,0,-1,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  LOCAL CONST robtarget BB1_Layer2_Path_0_Loc2:=[[15.500,-6.500,2.000],[0,0,1,0],[-1,0,-1,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  LOCAL CONST robtarget BB1_Layer2_Path_0_Loc3:=[[15.500,6.500,2.000],[0,0,1,0],[0,0,0,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  LOCAL CONST robtarget BB1_Layer2_Path_0_Loc4:=[[-5.500,6.500,2.000],[0,0,1,0],[0,0,0,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  LOCAL CONST robtarget BB1_Layer2_Path_0_Loc5:=[[-5.500,0.026,2.000],[0,0,1,0],[0,0,0,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  LOCAL CONST robtarget BB1_Layer2_Path_0_Loc6:=[[-3.000,-4.000,2.000],[0,0,1,0],[-1,0,-1,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  LOCAL CONST robtarget BB1_Layer2_Path_0_Loc7:=[[13.000,-4.000,2.000],[0,0,1,0],[-1,0,-1,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  LOCAL CONST robtarget BB1_Layer2_Path_0_Loc8:=[[13.000,4.000,2.000],[0,0,1,0],[0,0,0,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  LOCAL CONST robtarget BB1_Layer2_Path_0_Loc9:=[[-3.000,4.000,2.000],[0,0,1,0],[0,0,0,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  LOCAL CONST robtarget BB1_Layer2_Path_0_Loc10:=[[-3.000,0.739,2.000],[0,0,1,0],[0,0,0,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  LOCAL CONST robtarget BB1_Layer2_Path_0_Loc11:=[[-0.500,-1.500,2.000],[0,0,1,0],[-1,0,-1,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  LOCAL CONST robtarget BB1_Layer2_Path_0_Loc12:=[[10.500,-1.500,2.000],[0,0,1,0],[-1,0,-1,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  LOCAL CONST robtarget BB1_Layer2_Path_0_Loc13:=[[10.500,1.500,2.000],[0,0,1,0],[0,0,0,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  LOCAL CONST robtarget BB1_Layer2_Path_0_Loc14:=[[-0.500,1.500,2.000],[0,0,1,0],[0,0,0,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  LOCAL CONST robtarget BB1_Layer2_Path_0_Loc14_back:=[[1.500,1.500,2.000],[0,0,1,0],[0,0,0,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  LOCAL CONST robtarget BB1_Layer2_Path_0_Loc14_end:=[[1.500,1.500,12.000],[0,0,1,0],[0,0,0,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  LOCAL CONST robtarget BB1_Layer3_Path_0_Loc0_app:=[[15.500,-6.500,14.000],[0,0,1,0],[-1,0,-1,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  LOCAL CONST robtarget BB1_Layer3_Path_0_Loc0:=[[15.500,-6.500,4.000],[0,0,1,0],[-1,0,-1,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  LOCAL CONST robtarget BB1_Layer3_Path_0_Loc0_nom:=[[15.500,-4.500,4.000],[0,0,1,0],[-1,0,-1,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  LOCAL CONST robtarget BB1_Layer3_Path_0_Loc1:=[[15.500,6.500,4.000],[0,0,1,0],[0,0,0,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  LOCAL CONST robtarget BB1_Layer3_Path_0_Loc2:=[[-5.500,6.500,4.000],[0,0,1,0],[0,0,0,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  LOCAL CONST robtarget BB1_Layer3_Path_0_Loc3:=[[-5.500,-6.500,4.000],[0,0,1,0],[-1,0,-1,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  LOCAL CONST robtarget BB1_Layer3_Path_0_Loc4:=[[15.500,-6.500,4.000],[0,0,1,0],[-1,0,-1,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  LOCAL CONST robtarget BB1_Layer3_Path_0_Loc5:=[[15.500,-5.000,4.000],[0,0,1,0],[-1,0,-1,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  LOCAL CONST robtarget BB1_Layer3_Path_0_Loc6:=[[12.500,-0.500,4.000],[0,0,1,0],[-1,0,-1,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  LOCAL CONST robtarget BB1_Layer3_Path_0_Loc7:=[[12.500,3.500,4.000],[0,0,1,0],[0,0,0,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  LOCAL CONST robtarget BB1_Layer3_Path_0_Loc8:=[[-2.500,3.500,4.000],[0,0,1,0],[0,0,0,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  LOCAL CONST robtarget BB1_Layer3_Path_0_Loc9:=[[-2.500,-3.500,4.000],[0,0,1,0],[-1,0,-1,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  LOCAL CONST robtarget BB1_Layer3_Path_0_Loc10:=[[10.250,-3.500,4.000],[0,0,1,0],[-1,0,-1,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  LOCAL CONST robtarget BB1_Layer3_Path_0_Loc11:=[[10.125,-1.250,4.000],[0,0,1,0],[-1,0,-1,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  LOCAL CONST robtarget BB1_Layer3_Path_0_Loc12:=[[10.000,1.000,4.000],[0,0,1,0],[0,0,0,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  LOCAL CONST robtarget BB1_Layer3_Path_0_Loc13:=[[0.000,1.000,4.000],[0,0,1,0],[0,0,0,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  LOCAL CONST robtarget BB1_Layer3_Path_0_Loc14:=[[0.000,-1.000,4.000],[0,0,1,0],[-1,0,-1,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  LOCAL CONST robtarget BB1_Layer3_Path_0_Loc15:=[[9.746,-1.000,4.000],[0,0,1,0],[-1,0,-1,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  LOCAL CONST robtarget BB1_Layer3_Path_0_Loc15_back:=[[7.746,-1.000,4.000],[0,0,1,0],[-1,0,-1,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  LOCAL CONST robtarget BB1_Layer3_Path_0_Loc15_end:=[[7.746,-1.000,14.000],[0,0,1,0],[-1,0,-1,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  LOCAL CONST robtarget BB1_Layer4_Path_0_Loc0_app:=[[5.579,6.500,16.000],[0,0,1,0],[0,0,0,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  LOCAL CONST robtarget BB1_Layer4_Path_0_Loc0:=[[5.579,6.500,6.000],[0,0,1,0],[0,0,0,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  LOCAL CONST robtarget BB1_Layer4_Path_0_Loc0_nom:=[[3.579,6.500,6.000],[0,0,1,0],[0,0,0,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  LOCAL CONST robtarget BB1_Layer4_Path_0_Loc1:=[[-5.500,6.500,6.000],[0,0,1,0],[0,0,0,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  LOCAL CONST robtarget BB1_Layer4_Path_0_Loc2:=[[-5.500,-6.500,6.000],[0,0,1,0],[-1,0,-1,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  LOCAL CONST robtarget BB1_Layer4_Path_0_Loc3:=[[15.500,-6.500,6.000],[0,0,1,0],[-1,0,-1,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  LOCAL CONST robtarget BB1_Layer4_Path_0_Loc4:=[[15.500,6.500,6.000],[0,0,1,0],[0,0,0,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  LOCAL CONST robtarget BB1_Layer4_Path_0_Loc5:=[[4.079,6.500,6.000],[0,0,1,0],[0,0,0,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  LOCAL CONST robtarget BB1_Layer4_Path_0_Loc6:=[[1.329,3.750,6.000],[0,0,1,0],[0,0,0,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  LOCAL CONST robtarget BB1_Layer4_Path_0_Loc7:=[[-2.750,3.750,6.000],[0,0,1,0],[0,0,0,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  LOCAL CONST robtarget BB1_Layer4_Path_0_Loc8:=[[-2.750,-3.750,6.000],[0,0,1,0],[-1,0,-1,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  LOCAL CONST robtarget BB1_Layer4_Path_0_Loc9:=[[12.750,-3.750,6.000],[0,0,1,0],[-1,0,-1,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  LOCAL CONST robtarget BB1_Layer4_Path_0_Loc10:=[[12.750,3.750,6.000],[0,0,1,0],[0,0,0,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  LOCAL CONST robtarget BB1_Layer4_Path_0_Loc11:=[[5.218,3.750,6.000],[0,0,1,0],[0,0,0,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  LOCAL CONST robtarget BB1_Layer4_Path_0_Loc12:=[[2.718,1.250,6.000],[0,0,1,0],[0,0,0,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  LOCAL CONST robtarget BB1_Layer4_Path_0_Loc13:=[[-0.417,1.417,6.000],[0,0,1,0],[0,0,0,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  LOCAL CONST robtarget BB1_Layer4_Path_0_Loc14:=[[-0.417,-1.417,6.000],[0,0,1,0],[-1,0,-1,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  LOCAL CONST robtarget BB1_Layer4_Path_0_Loc15:=[[10.417,-1.417,6.000],[0,0,1,0],[-1,0,-1,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  LOCAL CONST robtarget BB1_Layer4_Path_0_Loc16:=[[10.417,1.417,6.000],[0,0,1,0],[0,0,0,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  LOCAL CONST robtarget BB1_Layer4_Path_0_Loc17:=[[4.486,1.250,6.000],[0,0,1,0],[0,0,0,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  LOCAL CONST robtarget BB1_Layer4_Path_0_Loc17_back:=[[6.485,1.306,6.000],[0,0,1,0],[0,0,0,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];
  LOCAL CONST robtarget BB1_Layer4_Path_0_Loc17_end:=[[6.485,1.306,16.000],[0,0,1,0],[0,0,0,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];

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
    MDL\MDLStart,BB1_Layer1_Path_0_Loc0,vDeposit_10,z0,startWeldData,tLaser,wTable;
    MDL BB1_Layer1_Path_0_Loc0_nom,vDeposit_10,z0,startWeldData,tLaser,wTable;
    MDL BB1_Layer1_Path_0_Loc1,vDeposit_10,z0,nominalWeldData,tLaser,wTable;
    MDL BB1_Layer1_Path_0_Loc2,vDeposit_8_421,z0,nominalWeldData,tLaser,wTable;
    MDL BB1_Layer1_Path_0_Loc3,vDeposit_9,z0,nominalWeldData,tLaser,wTable;
    MDL BB1_Layer1_Path_0_Loc4,vDeposit_10,z0,nominalWeldData,tLaser,wTable;
    MDL BB1_Layer1_Path_0_Loc5,vDeposit_10,z0,nominalWeldData,tLaser,wTable;
    MDL BB1_Layer1_Path_0_Loc6,vDeposit_9_412,z0,nominalWeldData,tLaser,wTable;
    MDL BB1_Layer1_Path_0_Loc7,vDeposit_9_412,z0,nominalWeldData,tLaser,wTable;
    MDL BB1_Layer1_Path_0_Loc8,vDeposit_9_412,z0,nominalWeldData,tLaser,wTable;
    MDL BB1_Layer1_Path_0_Loc9,vDeposit_9_412,z0,nominalWeldData,tLaser,wTable;
    MDL BB1_Layer1_Path_0_Loc10,vDeposit_9_412,z0,nominalWeldData,tLaser,wTable;
    MDC BB1_Layer1_Path_0_Loc11,BB1_Layer1_Path_0_Loc12,vDeposit_9_412,z0,nominalWeldData,tLaser,wTable;
    MDL BB1_Layer1_Path_0_Loc13,vDeposit_10_667,z0,nominalWeldData,tLaser,wTable;
    MDL BB1_Layer1_Path_0_Loc14,vDeposit_10_667,z0,nominalWeldData,tLaser,wTable;
    MDL BB1_Layer1_Path_0_Loc15,vDeposit_10_667,z0,nominalWeldData,tLaser,wTable;
    MDL\MDLStop,BB1_Layer1_Path_0_Loc15_back,vDeposit_10_667,z0,endWeldData,tLaser,wTable;
    MDL\MDLOff,BB1_Layer1_Path_0_Loc15_back,vDeposit_10_667,fine,endWeldData,tLaser,wTable;
    MoveL BB1_Layer1_Path_0_Loc15_end,vApproach,fine,tLaser\WObj:=wTable;
  ENDPROC

  PROC Operation_BB1_Layer2_Path_0()
    IF FirstLayer>1 THEN
      MoveJ BB1_Layer2_Path_0_Loc0_app,vTravel,fine,tLaser\WObj:=wTable;
    ENDIF
    MoveL BB1_Layer2_Path_0_Loc0_app,vTravel,z10,tLaser\WObj:=wTable;
    MDL\MDLOn,BB1_Layer2_Path_0_Loc0,vApproach,fine,startWeldData,tLaser,wTable;
    MDL\MDLStart,BB1_Layer2_Path_0_Loc0,vDeposit_16,z0,startWeldData,tLaser,wTable;
    MDL BB1_Layer2_Path_0_Loc0_nom,vDeposit_16,z0,startWeldData,tLaser,wTable;
    MDL BB1_Layer2_Path_0_Loc1,vDeposit_16,z0,nominalWeldData,tLaser,wTable;
    MDL BB1_Layer2_Path_0_Loc2,vDeposit_12_632,z0,nominalWeldData,tLaser,wTable;
    MDL BB1_Layer2_Path_0_Loc3,vDeposit_12_632,z0,nominalWeldData,tLaser,wTable;
    MDL BB1_Layer2_Path_0_Loc4,vDeposit_13_333,z0,nominalWeldData,tLaser,wTable;
    MDL BB1_Layer2_Path_0_Loc5,vDeposit_13_333,z0,nominalWeldData,tLaser,wTable;
    MDL BB1_Layer2_Path_0_Loc6,vDeposit_18_462,z0,nominalWeldData,tLaser,wTable;
    MDL BB1_Layer2_Path_0_Loc7,vDeposit_15,z0,nominalWeldData,tLaser,wTable;
    MDL BB1_Layer2_Path_0_Loc8,vDeposit_15,z0,nominalWeldData,tLaser,wTable;
    MDL BB1_Layer2_Path_0_Loc9,vDeposit_15,z0,nominalWeldData,tLaser,wTable;
    MDL BB1_Layer2_Path_0_Loc10,vDeposit_15,z0,nominalWeldData,tLaser,wTable;
    MDL BB1_Layer2_Path_0_Loc11,vDeposit_14_118,z0,nominalWeldData,tLaser,wTable;
    MDL BB1_Layer2_Path_0_Loc12,vDeposit_14_118,z0,nominalWeldData,tLaser,wTable;
    MDL BB1_Layer2_Path_0_Loc13,vDeposit_14_118,z0,nominalWeldData,tLaser,wTable;
    MDL BB1_Layer2_Path_0_Loc14,vDeposit_12_632,z0,nominalWeldData,tLaser,wTable;
    MDL\MDLStop,BB1_Layer2_Path_0_Loc14_back,vDeposit_12_632,z0,endWeldData,tLaser,wTable;
    MDL\MDLOff,BB1_Layer2_Path_0_Loc14_back,vDeposit_12_632,fine,endWeldData,tLaser,wTable;
    MoveL BB1_Layer2_Path_0_Loc14_end,vApproach,fine,tLaser\WObj:=wTable;
  ENDPROC

  PROC Operation_BB1_Layer3_Path_0()
    IF FirstLayer>2 THEN
      MoveJ BB1_Layer3_Path_0_Loc0_app,vTravel,fine,tLaser\WObj:=wTable;
    ENDIF
    MoveL BB1_Layer3_Path_0_Loc0_app,vTravel,z10,tLaser\WObj:=wTable;
    MDL\MDLOn,BB1_Layer3_Path_0_Loc0,vApproach,fine,startWeldData,tLaser,wTable;
    MDL\MDLStart,BB1_Layer3_Path_0_Loc0,vDeposit_15,z0,startWeldData,tLaser,wTable;
    MDL BB1_Layer3_Path_0_Loc0_nom,vDeposit_15,z0,startWeldData,tLaser,wTable;
    MDL BB1_Layer3_Path_0_Loc1,vDeposit_15,z0,nominalWeldData,tLaser,wTable;
    MDL BB1_Layer3_Path_0_Loc2,vDeposit,z0,nominalWeldData,tLaser,wTable;
    MDL BB1_Layer3_Path_0_Loc3,vDeposit,z0,nominalWeldData,tLaser,wTable;
    MDL BB1_Layer3_Path_0_Loc4,vDeposit,z0,nominalWeldData,tLaser,wTable;
    MDL BB1_Layer3_Path_0_Loc5,vDeposit_14_118,z0,nominalWeldData,tLaser,wTable;
    MDL BB1_Layer3_Path_0_Loc6,vDeposit_14_118,z0,nominalWeldData,tLaser,wTable;
    MDL BB1_Layer3_Path_0_Loc7,vDeposit_12_632,z0,nominalWeldData,tLaser,wTable;
    MDL BB1_Layer3_Path_0_Loc8,vDeposit_12_632,z0,nominalWeldData,tLaser,wTable;
    MDL BB1_Layer3_Path_0_Loc9,vDeposit_12_632,z0,nominalWeldData,tLaser,wTable;
    MDL BB1_Layer3_Path_0_Loc10,vDeposit_12_632,z0,nominalWeldData,tLaser,wTable;
    MDL BB1_Layer3_Path_0_Loc11,vDeposit_12_632,z0,nominalWeldData,tLaser,wTable;
    MDL BB1_Layer3_Path_0_Loc12,vDeposit_18_462,z0,nominalWeldData,tLaser,wTable;
    MDL BB1_Layer3_Path_0_Loc13,vDeposit_18_462,z0,nominalWeldData,tLaser,wTable;
    MDL BB1_Layer3_Path_0_Loc14,vDeposit_18_462,z0,nominalWeldData,tLaser,wTable;
    MDL BB1_Layer3_Path_0_Loc15,vDeposit_18_462,z0,nominalWeldData,tLaser,wTable;
    MDL\MDLStop,BB1_Layer3_Path_0_Loc15_back,vDeposit_18_462,z0,endWeldData,tLaser,wTable;
    MDL\MDLOff,BB1_Layer3_Path_0_Loc15_back,vDeposit_18_462,fine,endWeldData,tLaser,wTable;
    MoveL BB1_Layer3_Path_0_Loc15_end,vApproach,fine,tLaser\WObj:=wTable;
  ENDPROC

  PROC Operation_BB1_Layer4_Path_0()
    IF FirstLayer>3 THEN
      MoveJ BB1_Layer4_Path_0_Loc0_app,vTravel,fine,tLaser\WObj:=wTable;
    ENDIF
    MoveL BB1_Layer4_Path_0_Loc0_app,vTravel,z10,tLaser\WObj:=wTable;
    MDL\MDLOn,BB1_Layer4_Path_0_Loc0,vApproach,fine,startWeldData,tLaser,wTable;
    MDL\MDLStart,BB1_Layer4_Path_0_Loc0,vDeposit_12_632,z0,startWeldData,tLaser,wTable;
    MDL BB1_Layer4_Path_0_Loc0_nom,vDeposit_12_632,z0,startWeldData,tLaser,wTable;
    MDL BB1_Layer4_Path_0_Loc1,vDeposit_12_632,z0,nominalWeldData,tLaser,wTable;
    MDL BB1_Layer4_Path_0_Loc2,vDeposit_12_632,z0,nominalWeldData,tLaser,wTable;
    MDL BB1_Layer4_Path_0_Loc3,vDeposit_12_632,z0,nominalWeldData,tLaser,wTable;
    MDL BB1_Layer4_Path_0_Loc4,vDeposit_12_632,z0,nominalWeldData,tLaser,wTable;
    MDL BB1_Layer4_Path_0_Loc5,vDeposit_14_118,z0,nominalWeldData,tLaser,wTable;
    MDL BB1_Layer4_Path_0_Loc6,vDeposit_20,z0,nominalWeldData,tLaser,wTable;
    MDL BB1_Layer4_Path_0_Loc7,vDeposit_14_118,z0,nominalWeldData,tLaser,wTable;
    MDL BB1_Layer4_Path_0_Loc8,vDeposit_14_118,z0,nominalWeldData,tLaser,wTable;
    MDL BB1_Layer4_Path_0_Loc9,vDeposit_14_118,z0,nominalWeldData,tLaser,wTable;
    MDL BB1_Layer4_Path_0_Loc10,vDeposit_14_118,z0,nominalWeldData,tLaser,wTable;
    MDL BB1_Layer4_Path_0_Loc11,vDeposit_14_118,z0,nominalWeldData,tLaser,wTable;
    MDL BB1_Layer4_Path_0_Loc12,vDeposit_14_118,z0,nominalWeldData,tLaser,wTable;
    MDL BB1_Layer4_Path_0_Loc13,vDeposit_15,z0,nominalWeldData,tLaser,wTable;
    MDL BB1_Layer4_Path_0_Loc14,vDeposit_15,z0,nominalWeldData,tLaser,wTable;
    MDL BB1_Layer4_Path_0_Loc15,vDeposit_15,z0,nominalWeldData,tLaser,wTable;
    MDL BB1_Layer4_Path_0_Loc16,vDeposit_15,z0,nominalWeldData,tLaser,wTable;
    MDL BB1_Layer4_Path_0_Loc17,vDeposit_15,z0,nominalWeldData,tLaser,wTable;
    MDL\MDLStop,BB1_Layer4_Path_0_Loc17_back,vDeposit_15,z0,endWeldData,tLaser,wTable;
    MDL\MDLOff,BB1_Layer4_Path_0_Loc17_back,vDeposit_15,fine,endWeldData,tLaser,wTable;
    MoveL BB1_Layer4_Path_0_Loc17_end,vApproach,fine,tLaser\WObj:=wTable;
  ENDPROC
ENDMODULE
