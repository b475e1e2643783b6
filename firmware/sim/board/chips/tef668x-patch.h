/* Stands in for NXP's patch on the virtual board. It is of no use to a real chip. */
const unsigned char patch[] = { 0x00, 0x01, 0x02, 0x03 };
const unsigned char table[] = { 0x04, 0x05 };
